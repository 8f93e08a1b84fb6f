package dev.rcu.spring.integration.vault;

import static java.util.Objects.requireNonNullElseGet;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;
import org.springframework.vault.authentication.LoginToken;
import org.springframework.vault.support.VaultResponse;
import org.springframework.vault.support.VaultToken;

/** The token that a lease was fetched with. Vault revokes the lease when the token ends, whatever its own term says. */
final class Login {

    private final Client client;
    private final VaultToken token;
    private final InstantSource clock;

    /** Whether it was made for one lease, and so ends with that. The application's session is not ours to end. */
    private final boolean own;

    /** Null until Vault has been asked, which the start-up does not wait for. */
    private volatile @Nullable Countdown life;

    private volatile Instant askNotBefore = Instant.MIN;
    private volatile boolean renewable;
    private volatile boolean replaceable = true;

    private Login(Client client, VaultToken token, boolean own, InstantSource clock) {
        this.client = client;
        this.token = token;
        this.own = own;
        this.clock = clock;
    }

    /** Nothing if the application sends no token, as behind an agent. */
    static Optional<Login> ofSession(Client client, InstantSource clock) {
        return client.sessionToken().map(token -> new Login(client, token, false, clock));
    }

    /**
     * The login for the lease that follows this one's: the session's if that outlasts a {@code term}, or else a new one.
     * Where neither can be had, as with a secret id for one use, it is the session's all the same.
     */
    Login successor(Duration term) {
        Login session = new Login(client, client.sessionToken().orElse(token), false, clock);
        boolean alive = session.lookUp().status() != Client.FORBIDDEN;
        if (alive && !session.isEnding() && !session.life().hasAtMost(term)) {
            return session;
        }
        Optional<VaultToken> fresh = client.logIn();
        if (fresh.filter(this::has).isPresent()) {
            // A token that was given to the application is all that there is.
            replaceable = false;
        }
        return fresh.filter(other -> !has(other) && !session.has(other))
                .map(this::lookedUp)
                .orElse(session);
    }

    private Login lookedUp(VaultToken fresh) {
        Login login = new Login(client, fresh, fresh instanceof LoginToken, clock);
        login.lookUp();
        return login;
    }

    private boolean has(VaultToken other) {
        return token.getToken().equals(other.getToken());
    }

    boolean isSameAs(Login other) {
        return has(other.token);
    }

    boolean isReplaceable() {
        return replaceable;
    }

    boolean isEnding() {
        return replaceable && life().isEnding();
    }

    Countdown life() {
        return requireNonNullElseGet(life, () -> Countdown.endless(clock));
    }

    Client.Answer call(HttpMethod method, String path, @Nullable Object body) {
        return client.call(token, method, path, body);
    }

    @CanIgnoreReturnValue
    private Client.Answer lookUp() {
        Instant now = clock.instant();
        askNotBefore = now.plusSeconds(5);
        Client.Answer answer = call(HttpMethod.GET, "auth/token/lookup-self", null);
        Map<String, Object> data = answer.response().map(VaultResponse::getData).orElse(null);
        if (data != null) {
            renewable = Boolean.TRUE.equals(data.get("renewable"));
            Duration left = seconds(data.get("ttl"));
            Countdown found = data.get("expire_time") == null
                    ? Countdown.endless(clock)
                    : new Countdown(
                            Collections.max(List.of(left, seconds(data.get("creation_ttl")))), now.plus(left), clock);
            // First, or a token that only needs renewing would seem to be at its end.
            renewIfDue(found);
            life = found;
        }
        return answer;
    }

    private static Duration seconds(@Nullable Object value) {
        return Duration.ofSeconds(value instanceof Number number ? number.longValue() : 0);
    }

    /** A bare refusal counts only for a token that could look itself up before, since its policy may not allow that. */
    boolean isRevoked() {
        Client.Answer answer = lookUp();
        return answer.status() == Client.FORBIDDEN && (life != null || answer.callsTheTokenInvalid());
    }

    /** The session renews its token too, but only seconds before the end, which is too late to learn of the maximum. */
    void renewIfDue() {
        Countdown known = life;
        if (known == null) {
            if (!clock.instant().isBefore(askNotBefore) && lookUp().status() == Client.FORBIDDEN) {
                askNotBefore = Instant.MAX;
            }
        } else {
            renewIfDue(known);
        }
    }

    private void renewIfDue(Countdown known) {
        if (renewable) {
            known.renewIfDue(() -> call(HttpMethod.POST, "auth/token/renew-self", Map.of())
                    .response()
                    .map(VaultResponse::getAuth)
                    .map(auth -> seconds(auth.get("lease_duration"))));
        }
    }

    /** Returns whether that has ended the token's leases. */
    @CanIgnoreReturnValue
    boolean endIfOwn() {
        return own && call(HttpMethod.POST, "auth/token/revoke-self", Map.of()).status() == Client.OK;
    }
}
