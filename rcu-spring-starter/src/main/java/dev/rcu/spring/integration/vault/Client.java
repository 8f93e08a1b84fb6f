package dev.rcu.spring.integration.vault;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.source.Fault;
import dev.rcu.spring.source.Rejection;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.http.HttpMethod;
import org.springframework.http.RequestEntity;
import org.springframework.util.StringUtils;
import org.springframework.vault.authentication.ClientAuthentication;
import org.springframework.vault.authentication.SessionManager;
import org.springframework.vault.core.VaultOperations;
import org.springframework.vault.core.lease.LeaseEndpoints;
import org.springframework.vault.core.lease.SecretLeaseContainer;
import org.springframework.vault.core.lease.domain.Lease;
import org.springframework.vault.core.lease.domain.RequestedSecret;
import org.springframework.vault.support.VaultResponse;
import org.springframework.vault.support.VaultResponseSupport;
import org.springframework.vault.support.VaultToken;
import org.springframework.web.client.RestClientResponseException;

/**
 * Single calls to Vault, with the application's session and settings. Spring Vault offers them only to subclasses of its
 * container, so this is one, which is never started and schedules nothing.
 */
final class Client extends SecretLeaseContainer {

    static final int NO_ANSWER = 0;
    static final int OK = 200;
    static final int BAD_REQUEST = 400;
    static final int FORBIDDEN = 403;

    private static final Pattern STATUS = Pattern.compile("Status (\\d{3})");

    final VaultOperations vault;
    private final Supplier<ClientAuthentication> authentication;

    @SuppressWarnings("ThreadLocalUsage") // it is set only for the length of one call
    private final ThreadLocal<@Nullable Exception> failure = new ThreadLocal<>();

    Client(
            VaultOperations operations,
            @Nullable LeaseEndpoints endpoints,
            Supplier<ClientAuthentication> authentication) {
        super(operations);
        this.vault = operations;
        this.authentication = authentication;
        Optional.ofNullable(endpoints).ifPresent(this::setLeaseEndpoints);
        // However short a renewed lease is, it is for the caller to judge.
        setExpiryPredicate(lease -> false);
    }

    /** Nothing if the path does not exist. Throws a {@link Rejection} if Vault does not answer, or refuses. */
    Optional<VaultResponseSupport<Map<String, Object>>> read(RequestedSecret request) {
        failure.remove();
        VaultResponseSupport<Map<String, Object>> response = doGetSecrets(request);
        Exception thrown = takeFailure();
        if (thrown != null) {
            throw unavailable(request.getPath(), thrown);
        }
        return Optional.ofNullable(response);
    }

    static Rejection unavailable(String path, Exception thrown) {
        int status = statusOf(thrown);
        return Rejection.retryable(Fault.of("Vault gave nothing for " + path.replaceFirst("\\?.*", "") + ": "
                + (status != NO_ANSWER
                        ? "HTTP " + status
                        : NestedExceptionUtils.getMostSpecificCause(thrown)
                                .getClass()
                                .getSimpleName())));
    }

    private static int statusOf(Exception thrown) {
        for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
            if (cause instanceof RestClientResponseException response) {
                return response.getStatusCode().value();
            }
        }
        Matcher status = STATUS.matcher(String.valueOf(thrown.getMessage()));
        return status.find() ? Integer.parseInt(status.group(1)) : NO_ANSWER;
    }

    /** The template does not show its session. */
    Optional<VaultToken> sessionToken() {
        DirectFieldAccessor template = new DirectFieldAccessor(vault);
        try {
            return Optional.ofNullable((SessionManager) template.getPropertyValue("sessionManager"))
                    .map(SessionManager::getSessionToken);
        } catch (RuntimeException none) {
            return Optional.empty();
        }
    }

    /** Logs in as the application does, beside its session. Nothing if that fails. */
    Optional<VaultToken> logIn() {
        try {
            return Optional.of(authentication.get().login());
        } catch (RuntimeException e) {
            return Optional.empty();
        }
    }

    /** With this token instead of the session's. */
    @SuppressWarnings("removal") // Spring Vault 3 has no other way
    Answer call(VaultToken token, HttpMethod method, String path, @Nullable Object body) {
        RequestEntity.BodyBuilder builder =
                RequestEntity.method(method, path).header("X-Vault-Token", token.getToken());
        RequestEntity<?> request = body == null ? builder.build() : builder.body(body);
        try {
            Optional<VaultResponse> response = requireNonNull(vault.doWithVault(rest -> Optional.ofNullable(
                    rest.exchange(path, method, request, VaultResponse.class).getBody())));
            return new Answer(response, null);
        } catch (RuntimeException e) {
            return new Answer(Optional.empty(), e);
        }
    }

    static Lease leaseOf(VaultResponseSupport<?> response) {
        Duration duration = Duration.ofSeconds(response.getLeaseDuration());
        String id = response.getLeaseId();
        return StringUtils.hasText(id)
                ? Lease.of(id, duration, response.isRenewable())
                : Lease.fromTimeToLive(duration);
    }

    /** How long the lease lasts from now: zero if Vault no longer knows it, and nothing if Vault does not answer. */
    Optional<Duration> renew(RequestedSecret request, Lease lease) {
        Lease renewed = doRenewLease(request, lease);
        Exception thrown = takeFailure();
        if (thrown == null) {
            return Optional.of(renewed.getLeaseDuration());
        }
        return String.valueOf(thrown.getMessage()).contains("Status 400")
                ? Optional.of(Duration.ZERO)
                : Optional.empty();
    }

    boolean revoke(RequestedSecret request, Lease lease) {
        doRevokeLease(request, lease);
        return takeFailure() == null;
    }

    private @Nullable Exception takeFailure() {
        Exception thrown = failure.get();
        failure.remove();
        return thrown;
    }

    @Override
    protected void onError(RequestedSecret request, @Nullable Lease lease, Exception thrown) {
        failure.set(thrown);
    }

    @Override
    protected void onLeaseExpired(RequestedSecret request, Lease lease) {
        // The caller learns of it from the result.
    }

    record Answer(
            Optional<VaultResponse> response, @Nullable Exception failure) {

        int status() {
            return failure == null ? OK : statusOf(failure);
        }

        /** Vault adds this to a refusal that is not the policy's. Old versions do not. */
        boolean callsTheTokenInvalid() {
            return failure != null && String.valueOf(failure.getMessage()).contains("invalid token");
        }

        /** Throws a {@link Rejection} if Vault has not answered, or has refused. */
        Optional<VaultResponseSupport<Map<String, Object>>> orReject(String path) {
            if (failure != null) {
                throw unavailable(path, failure);
            }
            return response.map(same -> same);
        }
    }
}
