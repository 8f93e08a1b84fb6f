package dev.rcu.spring.integration.vault;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * The life of a lease or a token. Renewals begin with half of the term left, so it gets down to a third only when they
 * fail or have reached the maximum. That third is the time for retries and for the old pool to drain.
 */
final class Countdown {

    /** Between two tries at something that is due, for a short term and for a long one. */
    static final Duration MIN_PAUSE = Duration.ofMillis(500);

    private static final Duration MAX_PAUSE = Duration.ofSeconds(30);

    /** As first granted. */
    final Duration term;

    private final InstantSource clock;
    private volatile Instant end;
    private volatile Instant renewNotBefore = Instant.MIN;
    private volatile boolean cutOff;

    Countdown(Duration term, Instant end, InstantSource clock) {
        this.term = term;
        this.end = end;
        this.clock = clock;
    }

    static Countdown endless(InstantSource clock) {
        return new Countdown(Duration.ZERO, Instant.MAX, clock);
    }

    Optional<Duration> timeLeft() {
        if (cutOff) {
            return Optional.of(Duration.ZERO);
        }
        Duration left = end.equals(Instant.MAX) ? null : Duration.between(clock.instant(), end);
        return Optional.ofNullable(left).map(time -> time.isNegative() ? Duration.ZERO : time);
    }

    boolean hasAtMost(Duration time) {
        return timeLeft().filter(left -> left.compareTo(time) <= 0).isPresent();
    }

    boolean isEnding() {
        return hasAtMost(term.dividedBy(3));
    }

    boolean isOver() {
        return hasAtMost(Duration.ZERO);
    }

    /** For good, whatever a renewal that is under way has been told. */
    void cutOff() {
        cutOff = true;
    }

    void endWith(Countdown other) {
        end = other.end;
    }

    /** @param renewal gives how long it lasts from now, or nothing if Vault does not answer */
    void renewIfDue(Supplier<Optional<Duration>> renewal) {
        Instant now = clock.instant();
        if (!isOver() && hasAtMost(term.dividedBy(2)) && !now.isBefore(renewNotBefore)) {
            renewNotBefore = now.plus(pause());
            renewal.get().ifPresent(granted -> end = now.plus(granted));
        }
    }

    Duration pause() {
        return Collections.min(List.of(MAX_PAUSE, Collections.max(List.of(MIN_PAUSE, term.dividedBy(20)))));
    }
}
