package dev.rcu.spring.integration.vault;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.springframework.vault.core.lease.domain.Lease;
import org.springframework.vault.core.lease.domain.RequestedSecret;

/** What Vault gave for one path, and for how long that is good. */
final class Secret {

    /** Between two tries at something that is due, for a short lease and for a long one. */
    private static final Duration MIN_PAUSE = Duration.ofMillis(500);

    private static final Duration MAX_PAUSE = Duration.ofSeconds(30);

    final RequestedSecret request;
    final Client client;
    private final Lease lease;
    private final InstantSource clock;

    /** As first granted. Zero for a secret that does not age. */
    private final Duration term;

    private volatile Instant end;
    private volatile Instant renewNotBefore = Instant.MIN;
    private volatile Instant replaceNotBefore = Instant.MIN;

    /** @param life how long the values are good without a lease, as until a static role's next rotation */
    Secret(
            RequestedSecret request,
            Client client,
            Lease lease,
            Optional<Duration> life,
            Instant obtained,
            InstantSource clock) {
        this.request = request;
        this.client = client;
        this.lease = lease;
        this.clock = clock;
        this.term = lease.hasLeaseId() ? lease.getLeaseDuration() : life.orElse(lease.getLeaseDuration());
        this.end = term.isZero() && life.isEmpty() ? Instant.MAX : obtained.plus(term);
    }

    boolean isLeased() {
        return lease.hasLeaseId();
    }

    Optional<Duration> timeLeft() {
        Duration left = end.equals(Instant.MAX) ? null : Duration.between(clock.instant(), end);
        return Optional.ofNullable(left).map(time -> time.isNegative() ? Duration.ZERO : time);
    }

    /**
     * A lease is due with a third of its term left. Renewals begin at a half, so it gets that far only when they fail or
     * have reached the {@code max_ttl}, and the third is the time for retries and for the old pool to drain.
     */
    boolean isDue() {
        return hasAtMost(isLeased() ? term.dividedBy(3) : Duration.ZERO);
    }

    /** Whether to try replacing it now. Each yes is followed by a pause. */
    boolean takeTurnToBeReplaced() {
        boolean turn = isDue() && !clock.instant().isBefore(replaceNotBefore);
        if (turn) {
            replaceNotBefore = afterPause();
        }
        return turn;
    }

    /** The same values have come again, and are good for this long. */
    void confirm(Secret again) {
        end = again.end;
    }

    void renewIfDue() {
        Instant now = clock.instant();
        if (isLeased()
                && lease.isRenewable()
                && now.isBefore(end)
                && hasAtMost(term.dividedBy(2))
                && !now.isBefore(renewNotBefore)) {
            renewNotBefore = afterPause();
            client.renew(request, lease).ifPresent(granted -> end = now.plus(granted));
        }
    }

    /** Returns whether the lease is over, one way or another. */
    boolean revoke() {
        return !isLeased() || client.revoke(request, lease) || hasAtMost(Duration.ZERO);
    }

    private boolean hasAtMost(Duration time) {
        return timeLeft().filter(left -> left.compareTo(time) <= 0).isPresent();
    }

    private Instant afterPause() {
        Duration pause = isLeased() ? term.dividedBy(20) : MIN_PAUSE;
        return clock.instant().plus(Collections.min(List.of(MAX_PAUSE, Collections.max(List.of(MIN_PAUSE, pause)))));
    }
}
