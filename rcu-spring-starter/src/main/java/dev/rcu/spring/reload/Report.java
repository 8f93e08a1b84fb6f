package dev.rcu.spring.reload;

import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.ReloadResult.Problem;
import dev.rcu.spring.source.Rejection;
import io.micrometer.core.instrument.binder.http.Outcome;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/** The result of one reload. */
public record Report(
        Outcome outcome,
        boolean dryRun,
        long generation,
        List<String> changedKeys,
        List<String> rebuilt,
        List<String> restartRequired,
        List<Problem> errors,
        List<Problem> warnings,
        boolean retryable,
        boolean trial)
        implements ReloadResult {

    private static final int MAX_LOGGED = 20;

    static Report rejected(boolean dryRun, long generation, List<String> changedKeys, Rejection rejection) {
        List<Problem> errors = List.copyOf(rejection.faults());
        return new Report(
                Outcome.REJECTED,
                dryRun,
                generation,
                changedKeys,
                List.of(),
                List.of(),
                errors,
                List.of(),
                rejection.isRetryable(),
                false);
    }

    static Report unchanged(long generation) {
        return bare(Outcome.UNCHANGED, generation);
    }

    static Report applied(long generation) {
        return bare(Outcome.APPLIED, generation);
    }

    private static Report bare(Outcome outcome, long generation) {
        return new Report(
                outcome, false, generation, List.of(), List.of(), List.of(), List.of(), List.of(), false, false);
    }

    /** The same, with another generation live afterwards. */
    Report at(long live) {
        return new Report(
                outcome, dryRun, live, changedKeys, rebuilt, restartRequired, errors, warnings, retryable, trial);
    }

    /** Without those who never took the change that this one takes back, and so have nothing to give up. */
    Report undoing(Report change) {
        List<Problem> news = warnings.stream()
                .filter(warning -> warning.key() == null
                        || change.warnings.stream()
                                .noneMatch(earlier -> Objects.equals(earlier.key(), warning.key())
                                        && Objects.equals(earlier.bean(), warning.bean())))
                .toList();
        List<String> kept = restartRequired.stream()
                .filter(key -> !change.restartRequired.contains(key)
                        || news.stream().anyMatch(warning -> key.equals(warning.key())))
                .toList();
        return new Report(outcome, dryRun, generation, changedKeys, rebuilt, kept, errors, news, retryable, trial);
    }

    Report onTrial(long live) {
        return new Report(
                outcome, dryRun, live, changedKeys, rebuilt, restartRequired, errors, warnings, retryable, true);
    }

    @Override
    public String toString() {
        String subject = dryRun ? "Dry run: reload would be " : "Reload ";
        return switch (outcome) {
            case UNCHANGED ->
                "Configuration unchanged; generation " + generation + " stays live." + lines("warning: ", warnings);
            case REJECTED -> subject + "rejected; generation " + generation + " stays live." + lines("", errors);
            case APPLIED ->
                subject
                        + (trial ? "on trial beside generation %d." : "applied; generation %d is live.")
                                .replace("%d", String.valueOf(generation))
                        + section("changed", changedKeys)
                        + section("rebuilt", rebuilt)
                        + section("restart required", restartRequired)
                        + lines("warning: ", warnings);
        };
    }

    private static String lines(String prefix, List<Problem> problems) {
        return problems.stream()
                .limit(MAX_LOGGED)
                .map(problem -> "\n  " + prefix + oneLine(problem.toString()))
                .collect(Collectors.joining());
    }

    private static String section(String title, List<String> names) {
        String shown = names.stream().limit(MAX_LOGGED).collect(Collectors.joining(", "));
        String more = names.size() > MAX_LOGGED ? " and " + (names.size() - MAX_LOGGED) + " more" : "";
        return names.isEmpty() ? "" : "\n  " + title + ": " + oneLine(shown) + more;
    }

    /** A key can hold a line break, and must not forge a log line. */
    private static String oneLine(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", "?");
    }
}
