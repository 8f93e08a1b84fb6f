package dev.rcu.spring.source;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.OriginLookup;

/** Judges the post-processors that threw in a reading. */
record ProcessorFaults(
        StartUp startUp, Snapshot previous, Production fresh, Supplier<Production> control, Set<String> edited) {

    /** How the JVM and libraries refuse to do a thing twice, in an exception's name or message. */
    private static final Pattern REPETITION =
            Pattern.compile("(?i)already|twice|only once|called once|more than once|run before");

    /**
     * Refuses what a restart would crash on. Only one that seems unable to run twice is warned of, or it would hold up
     * every reload.
     *
     * @param ownInputsCount whether the reading takes in what post-processors read by themselves
     */
    void check(boolean ownInputsCount, Consumer<Fault> warnings) {
        fresh.failures().forEach((processor, failure) -> {
            String cause = "the post-processor " + processor + " failed with " + SourceFaults.typeOf(failure);
            if (!control.get().failures().containsKey(processor)) {
                throw new Rejection(blame(failure, cause), SourceFaults.mayPass(failure));
            }
            if (ownInputsCount
                    && (startUp.repeatable.contains(processor) || (losesValues() && !isRepetition(failure)))) {
                Fault fault = Fault.of(
                        cause + ", though it has worked before; mend what it reads, such as a file of its own, "
                                + "or have it return early if it cannot run twice");
                throw new Rejection(List.of(fault), SourceFaults.mayPass(failure));
            }
            warnings.accept(
                    Fault.of(cause + ", also on the live configuration; the values that it gave before are kept"));
        });
    }

    private boolean losesValues() {
        return !startUp.systemWrites.missingIn(fresh).isEmpty()
                || previous.layout().sources().stream()
                        .filter(source -> source.kind != SourceKind.READ_AGAIN)
                        .anyMatch(source -> fresh.source(source.name()) == null
                                || !Set.copyOf(Contents.keysOf(fresh.source(source.name())))
                                        .containsAll(Contents.keysOf(source.pristine)));
    }

    private static boolean isRepetition(Throwable failure) {
        return failure instanceof LinkageError
                || REPETITION.matcher(textOf(failure)).find();
    }

    private static String textOf(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(20)
                .map(cause -> cause.getClass().getSimpleName() + "\n" + cause.getMessage())
                .collect(Collectors.joining("\n"));
    }

    /** The edited keys that the failure names, or the only one. */
    private List<Fault> blame(Throwable failure, String cause) {
        String text = textOf(failure);
        List<Fault> faults = edited.stream()
                .filter(key -> edited.size() == 1 || names(text, key))
                .map(key -> Fault.at(key, originOf(key), cause))
                .toList();
        return faults.isEmpty() ? List.of(Fault.of(cause)) : faults;
    }

    /** Not as a part of a longer key, nor as a word in a sentence, nor as the {@code key} of {@code key=name}. */
    private static boolean names(String text, String key) {
        String whole = "(?<![\\w.-])" + Pattern.quote(key) + "(?![\\w\\[-]|\\.\\w)";
        boolean word = key.chars().allMatch(Character::isLetter);
        return Pattern.compile(word ? whole + "(?![ =])" : whole).matcher(text).find();
    }

    private @Nullable Origin originOf(String key) {
        return fresh.loaded().stream()
                .flatMap(source -> Stream.ofNullable(OriginLookup.getOrigin(source, key)))
                .findFirst()
                .orElse(null);
    }
}
