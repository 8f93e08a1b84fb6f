package dev.rcu.spring.integration.vault;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.http.HttpMethod;
import org.springframework.vault.core.lease.domain.Lease;
import org.springframework.vault.core.lease.domain.RequestedSecret;

/** What Vault gave for one path, and for how long that is good. */
final class Secret {

    final RequestedSecret request;
    final Client client;

    /** Only for a lease. */
    final Optional<Login> login;

    private final Lease lease;
    private final Countdown life;
    private final InstantSource clock;
    private volatile Instant replaceNotBefore = Instant.MIN;

    /** @param life how long the values are good without a lease, as until a static role's next rotation */
    Secret(
            RequestedSecret request,
            Client client,
            Lease lease,
            Optional<Login> login,
            Optional<Duration> life,
            Instant obtained,
            InstantSource clock) {
        this.request = request;
        this.client = client;
        this.lease = lease;
        this.login = login.filter(any -> lease.hasLeaseId());
        this.clock = clock;
        Duration term = lease.hasLeaseId() ? lease.getLeaseDuration() : life.orElse(lease.getLeaseDuration());
        this.life = term.isZero() && life.isEmpty()
                ? Countdown.endless(clock)
                : new Countdown(term, obtained.plus(term), clock);
    }

    boolean isLeased() {
        return lease.hasLeaseId();
    }

    Duration term() {
        return life.term;
    }

    /** Until the lease or its token ends. */
    Optional<Duration> timeLeft() {
        return Stream.concat(
                        life.timeLeft().stream(),
                        login.flatMap(token -> token.life().timeLeft()).stream())
                .min(Comparator.naturalOrder());
    }

    boolean isOver() {
        return timeLeft().filter(Duration::isZero).isPresent();
    }

    boolean isDue() {
        return isDueByItself() || login.filter(Login::isEnding).isPresent();
    }

    boolean isDueByItself() {
        return isLeased() ? life.isEnding() : life.isOver();
    }

    /** Whether to try replacing it now. Each yes is followed by a pause. */
    boolean takeTurnToBeReplaced() {
        boolean turn = isDue() && !clock.instant().isBefore(replaceNotBefore);
        if (turn) {
            Countdown ending = login.filter(Login::isEnding).map(Login::life).orElse(life);
            replaceNotBefore = clock.instant().plus(isLeased() ? ending.pause() : Countdown.MIN_PAUSE);
        }
        return turn;
    }

    /** The same values have come again, and are good for this long. */
    void confirm(Secret again) {
        life.endWith(again.life);
    }

    void renewIfDue() {
        login.ifPresent(Login::renewIfDue);
        if (isLeased() && lease.isRenewable()) {
            life.renewIfDue(() -> client.renew(request, lease));
        }
    }

    /** Asks whether somebody has revoked the lease or its token, and if so it is over. Returns whether Vault answered. */
    boolean verify() {
        int status = login.map(token -> token.call(
                                HttpMethod.PUT,
                                "sys/leases/lookup",
                                Map.of("lease_id", requireNonNull(lease.getLeaseId())))
                        .status())
                .orElse(Client.FORBIDDEN);
        if (status == Client.BAD_REQUEST
                || (status == Client.FORBIDDEN
                        && (login.filter(Login::isRevoked).isPresent() || isRefusedRenewal()))) {
            life.cutOff();
        }
        return status != Client.NO_ANSWER;
    }

    /** A policy that allows no look-up may still allow this. */
    private boolean isRefusedRenewal() {
        return lease.isRenewable()
                && client.renew(request, lease).filter(Duration::isZero).isPresent();
    }

    /** Returns whether the lease is over, one way or another. */
    boolean revoke() {
        if (!isLeased()) {
            return true;
        }
        boolean revoked = client.revoke(request, lease);
        return login.filter(Login::endIfOwn).isPresent() || revoked || isOver();
    }
}
