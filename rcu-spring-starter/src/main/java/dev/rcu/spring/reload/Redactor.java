package dev.rcu.spring.reload;

import java.util.BitSet;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Takes property values out of a message that somebody else wrote. A value may have been cut up or changed in case on
 * its way there, as when a driver names the host from a URL, so its words are removed too, unless they give nothing away.
 */
final class Redactor {

    static final String MASK = "***";
    private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}]+");
    private static final int MAX_LENGTH = 300;

    /** Shorter values, and shorter parts of them, turn up in any sentence by chance. */
    private static final int DISTINCTIVE = 4;

    /** So many words of a sentence in a row are a quotation. */
    private static final int QUOTATION = 5;

    private static final Set<String> GRAMMAR =
            wordsOf("a an the and or not no be is are was were has have must should may can cannot "
                    + "to of in on at by for from with than then if it its this that your you we our please will");

    private static final Set<String> EVERYDAY =
            wordsOf("connection connect refused failed failure error timeout password user username "
                    + "database host port server client name value invalid empty null true false required missing file url key access denied "
                    + "authentication role pool size max min limit time out greater less");

    private final List<String> suspects;
    private final List<String> sentences;
    private final Supplier<Stream<String>> others;
    private final Set<String> harmless;
    private final Set<String> constants;

    Redactor(Collection<String> suspects, Supplier<Stream<String>> others) {
        this(suspects, others, List.of(), Set.of());
    }

    /**
     * @param suspects the values that the message's author was given
     * @param others all other values, which are looked for only whole
     * @param keys those of the suspects, whose words are no secret
     * @param constants the names of enum constants, which are none either
     */
    Redactor(
            Collection<String> suspects,
            Supplier<Stream<String>> others,
            Collection<String> keys,
            Set<String> constants) {
        this.constants = constants.stream().map(Redactor::asConstant).collect(Collectors.toSet());
        this.suspects = suspects.stream().filter(this::isSecret).distinct().toList();
        this.sentences = this.suspects.stream().filter(Redactor::isSentence).toList();
        this.others = others;
        this.harmless = new HashSet<>(wordsOf(String.join(" ", keys)));
        harmless.addAll(GRAMMAR);
        harmless.addAll(EVERYDAY);
    }

    private boolean isSecret(String value) {
        return !value.isBlank() && (constants.isEmpty() || !constants.contains(asConstant(value)));
    }

    private static String asConstant(String text) {
        return text.replace("-", "").replace("_", "").toUpperCase(Locale.ROOT);
    }

    private static boolean isSentence(String value) {
        String[] words = value.toLowerCase(Locale.ROOT).split("\\s+", 100);
        return words.length >= DISTINCTIVE && Stream.of(words).anyMatch(GRAMMAR::contains);
    }

    private static Set<String> wordsOf(String text) {
        return WORD.matcher(text.toLowerCase(Locale.ROOT))
                .results()
                .map(MatchResult::group)
                .collect(Collectors.toSet());
    }

    String redact(String message) {
        return redact(message, List.of());
    }

    /** @param fixed phrases that their author writes whatever the values are */
    String redact(String message, List<Pattern> fixed) {
        BitSet hidden = new BitSet();
        suspects.forEach(value -> hideWhole(message, value, value.length() < DISTINCTIVE, hidden));
        others.get()
                .filter(value -> value.length() >= DISTINCTIVE && message.contains(value) && isSecret(value))
                .filter(value -> !harmless.contains(value))
                .forEach(value -> hideWhole(
                        message,
                        value,
                        value.chars().allMatch(Character::isLetter) && value.length() < 2 * DISTINCTIVE,
                        hidden));
        List<MatchResult> words = WORD.matcher(message)
                .results()
                .takeWhile(match -> match.start() < MAX_LENGTH)
                .toList();
        hideParts(message, words, hidden);
        hideQuotations(words, hidden);
        fixed.stream()
                .flatMap(phrase -> phrase.matcher(message)
                        .region(0, Math.min(message.length(), MAX_LENGTH))
                        .results())
                .forEach(phrase -> showAgain(phrase, hidden));

        StringBuilder text = new StringBuilder();
        for (int i = 0; i < Math.min(message.length(), MAX_LENGTH); i++) {
            if (!hidden.get(i)) {
                text.append(message.charAt(i));
            } else if (i == 0 || !hidden.get(i - 1)) {
                text.append(MASK);
            }
        }
        return text.toString();
    }

    /** Not what is the whole phrase or reaches beyond it, which is a value that is being quoted. */
    private static void showAgain(MatchResult phrase, BitSet hidden) {
        for (int at = hidden.nextSetBit(phrase.start()); at >= 0 && at < phrase.end(); at = hidden.nextSetBit(at)) {
            int from = hidden.previousClearBit(at) + 1;
            at = hidden.nextClearBit(at);
            if (from >= phrase.start()
                    && at <= phrase.end()
                    && at - from < phrase.group().length()) {
                hidden.clear(from, at);
            }
        }
    }

    private static void hideWhole(String message, String value, boolean onlyAsAWord, BitSet hidden) {
        for (int at = 0; at < Math.min(message.length(), MAX_LENGTH); at++) {
            int end = at + value.length();
            if (message.regionMatches(true, at, value, 0, value.length())
                    && !(onlyAsAWord && (isInAWord(message, at) || isInAWord(message, end)))) {
                hidden.set(at, end);
            }
        }
    }

    private static boolean isInAWord(String text, int gap) {
        return gap > 0
                && gap < text.length()
                && Character.isLetterOrDigit(text.charAt(gap - 1))
                && Character.isLetterOrDigit(text.charAt(gap));
    }

    private void hideParts(String message, List<MatchResult> words, BitSet hidden) {
        String haystack = suspects.stream()
                .filter(value -> !isSentence(value))
                .collect(Collectors.joining("\n"))
                .toLowerCase(Locale.ROOT);
        Set<String> parts = wordsOf(haystack);
        Set<String> prose = wordsOf(String.join("\n", sentences));
        for (MatchResult match : words) {
            String word = match.group().toLowerCase(Locale.ROOT);
            boolean quoted = match.start() > 0 && "'\"`[".indexOf(message.charAt(match.start() - 1)) >= 0;
            boolean part = parts.contains(word) || (word.length() >= DISTINCTIVE && haystack.contains(word));
            boolean standsOut = quoted || !word.chars().allMatch(Character::isLetter);
            if ((part && (quoted || !harmless.contains(word))) || (standsOut && prose.contains(word))) {
                hidden.set(match.start(), match.end());
            }
        }
    }

    private void hideQuotations(List<MatchResult> words, BitSet hidden) {
        String prose = joined(WORD.matcher(String.join("\n", sentences)).results());
        for (int first = 0; first + QUOTATION <= words.size(); first++) {
            List<MatchResult> run = words.subList(first, first + QUOTATION);
            boolean telling = run.stream()
                    .anyMatch(match -> !harmless.contains(match.group().toLowerCase(Locale.ROOT)));
            if (telling && prose.contains(joined(run.stream()))) {
                hidden.set(run.get(0).start(), run.get(QUOTATION - 1).end());
            }
        }
    }

    private static String joined(Stream<MatchResult> words) {
        return words.map(MatchResult::group)
                .collect(Collectors.joining(" ", " ", " "))
                .toLowerCase(Locale.ROOT);
    }
}
