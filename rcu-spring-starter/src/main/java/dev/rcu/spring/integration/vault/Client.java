package dev.rcu.spring.integration.vault;

import dev.rcu.spring.source.Fault;
import dev.rcu.spring.source.Rejection;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.util.StringUtils;
import org.springframework.vault.core.VaultOperations;
import org.springframework.vault.core.lease.LeaseEndpoints;
import org.springframework.vault.core.lease.SecretLeaseContainer;
import org.springframework.vault.core.lease.domain.Lease;
import org.springframework.vault.core.lease.domain.RequestedSecret;
import org.springframework.vault.support.VaultResponseSupport;

/**
 * Single calls to Vault, with the application's session and settings. Spring Vault offers them only to subclasses of its
 * container, so this is one, which is never started and schedules nothing.
 */
final class Client extends SecretLeaseContainer {

    final VaultOperations vault;

    @SuppressWarnings("ThreadLocalUsage") // it is set only for the length of one call
    private final ThreadLocal<@Nullable Exception> failure = new ThreadLocal<>();

    Client(VaultOperations operations, @Nullable LeaseEndpoints endpoints) {
        super(operations);
        this.vault = operations;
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
        Throwable root = NestedExceptionUtils.getMostSpecificCause(thrown);
        Matcher status = Pattern.compile("Status (\\d{3})").matcher(String.valueOf(thrown.getMessage()));
        return Rejection.retryable(Fault.of("Vault gave nothing for " + path.replaceFirst("\\?.*", "") + ": "
                + (status.find() ? "HTTP " + status.group(1) : root.getClass().getSimpleName())));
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
}
