package dev.rcu.spring.integration.vault;

import dev.rcu.spring.source.Fault;
import dev.rcu.spring.source.Rejection;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.springframework.cloud.vault.config.SecretBackendMetadata;
import org.springframework.cloud.vault.config.Secrets;
import org.springframework.cloud.vault.config.VaultConfigTemplate;
import org.springframework.cloud.vault.config.VaultProperties;
import org.springframework.core.env.PropertySource;
import org.springframework.vault.core.VaultOperations;
import org.springframework.vault.core.lease.domain.RequestedSecret;

/**
 * Reads for an application that has turned Spring Cloud Vault's life cycle off. Nobody renews its leases, and so nobody
 * replaces them: credentials that a reload is given by accident go straight back.
 */
final class UnmanagedReads extends VaultConfigTemplate {

    private final Client client;
    private final Set<String> leased;
    private final Function<String, Optional<PropertySource<?>>> sources;

    /**
     * @param leased the names of the sources that are known to have leases; it adds to them
     * @param sources the application's, by name
     */
    UnmanagedReads(
            VaultOperations operations,
            VaultProperties properties,
            Client client,
            Set<String> leased,
            Function<String, Optional<PropertySource<?>>> sources) {
        super(operations, failingFast(properties));
        this.client = client;
        this.leased = leased;
        this.sources = sources;
    }

    /** Or it would take a server that is down for an empty secret. The properties belong to this reading alone. */
    private static VaultProperties failingFast(VaultProperties properties) {
        properties.setFailFast(true);
        return properties;
    }

    @Override
    public Secrets read(SecretBackendMetadata backend) {
        Optional<PropertySource<?>> current = sources.apply(backend.getName());
        if (current.isPresent() && leased.contains(backend.getName())) {
            return nothing();
        }
        Secrets secrets;
        try {
            secrets = super.read(backend);
        } catch (RuntimeException e) {
            if (current.filter(VaultLessor::isEmpty).isPresent()) {
                return nothing();
            }
            throw Client.unavailable(backend.getPath(), e);
        }
        if (secrets != null && Client.leaseOf(secrets).hasLeaseId()) {
            client.revoke(RequestedSecret.renewable(backend.getPath()), Client.leaseOf(secrets));
            if (current.isEmpty()) {
                throw new Rejection(
                        Fault.of(
                                backend.getPath()
                                        + " has a lease, which nothing would renew; restart, or turn on spring.cloud.vault.config.lifecycle.enabled"));
            }
            leased.add(backend.getName());
        }
        return secrets;
    }

    private static Secrets nothing() {
        Secrets empty = new Secrets();
        empty.setData(Map.of());
        return empty;
    }
}
