package dev.rcu.spring.integration.vault;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.util.Collection;
import java.util.Map;
import java.util.function.Supplier;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.util.ReflectionUtils;
import org.springframework.vault.authentication.ClientAuthentication;
import org.springframework.vault.core.VaultOperations;
import org.springframework.vault.core.env.LeaseAwareVaultPropertySource;
import org.springframework.vault.core.lease.LeaseEndpoints;
import org.springframework.vault.core.lease.domain.Lease;
import org.springframework.vault.core.lease.domain.RequestedSecret;
import org.springframework.vault.core.util.PropertyTransformer;

/**
 * The lease behind a source from the start-up. Spring Vault's container can neither show it nor let go of it without
 * revoking it, so this reaches into the container's fields.
 */
final class StartUpLease {

    private final RequestedSecret request;
    private final DirectFieldAccessor container;

    StartUpLease(LeaseAwareVaultPropertySource source) {
        this.request = source.getRequestedSecret();
        this.container = new DirectFieldAccessor(field(new DirectFieldAccessor(source), "secretLeaseContainer"));
    }

    static PropertyTransformer transformerOf(LeaseAwareVaultPropertySource source) {
        return (PropertyTransformer) field(new DirectFieldAccessor(source), "propertyTransformer");
    }

    Client newClient(Supplier<ClientAuthentication> authentication) {
        return new Client(
                (VaultOperations) field(container, "operations"),
                (LeaseEndpoints) field(container, "leaseEndpoints"),
                authentication);
    }

    Lease lease() {
        Object renewal = renewals().get(request);
        Object lease = renewal == null ? null : new DirectFieldAccessor(renewal).getPropertyValue("currentLeaseRef");
        return lease == null ? Lease.none() : (Lease) lease;
    }

    /** From here on the container neither renews, replaces nor revokes it. */
    void takeOver() {
        ((Collection<?>) field(container, "requestedSecrets")).remove(request);
        Object renewal = renewals().remove(request);
        if (renewal != null) {
            Method stop = requireNonNull(ReflectionUtils.findMethod(renewal.getClass(), "disableScheduleRenewal"));
            ReflectionUtils.makeAccessible(stop);
            ReflectionUtils.invokeMethod(stop, renewal);
        }
    }

    private Map<?, ?> renewals() {
        return (Map<?, ?>) field(container, "renewals");
    }

    private static Object field(DirectFieldAccessor owner, String name) {
        return requireNonNull(owner.getPropertyValue(name));
    }
}
