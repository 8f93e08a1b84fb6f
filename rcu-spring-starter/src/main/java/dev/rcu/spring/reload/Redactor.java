package dev.rcu.spring.reload;

import java.util.BitSet;
import java.util.Collection;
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
 * its way there, as when a driver names the host from a URL, so its words are removed too.
 */
final class Redactor {

    private static final String MASK = "***";
    private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}]+");
    private static final int MAX_LENGTH = 300;

    /** Shorter values, and shorter parts of them, turn up in any sentence by chance. */
    private static final int DISTINCTIVE = 4;

    private final List<String> suspects;
    private final Supplier<Stream<String>> others;

    /**
     * @param suspects the values that the message's author was given
     * @param others all other values, which are looked for only whole
     */
    Redactor(Collection<String> suspects, Supplier<Stream<String>> others) {
        this.suspects =
                suspects.stream().filter(value -> !value.isBlank()).distinct().toList();
        this.others = others;
    }

    String redact(String message) {
        BitSet hidden = new BitSet();
        Stream.concat(
                        suspects.stream()
                                .filter(value -> value.length() >= DISTINCTIVE
                                        || !WORD.matcher(value).matches()),
                        others.get().filter(value -> value.length() >= DISTINCTIVE))
                .forEach(value -> {
                    for (int at = message.indexOf(value); at >= 0; at = message.indexOf(value, at + 1)) {
                        hidden.set(at, at + value.length());
                    }
                });
        String haystack = String.join("\n", suspects).toLowerCase(Locale.ROOT);
        Set<String> words =
                WORD.matcher(haystack).results().map(MatchResult::group).collect(Collectors.toSet());
        WORD.matcher(message)
                .results()
                .takeWhile(match -> match.start() < MAX_LENGTH)
                .forEach(match -> {
                    String word = match.group().toLowerCase(Locale.ROOT);
                    if (words.contains(word) || (word.length() >= DISTINCTIVE && haystack.contains(word))) {
                        hidden.set(match.start(), match.end());
                    }
                });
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
}
