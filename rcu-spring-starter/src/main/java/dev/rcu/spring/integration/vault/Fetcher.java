package dev.rcu.spring.integration.vault;

import dev.rcu.spring.source.Rejection;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.springframework.http.HttpMethod;
import org.springframework.vault.core.lease.SecretLeaseContainer;
import org.springframework.vault.core.lease.domain.Lease;
import org.springframework.vault.core.lease.domain.RequestedSecret;
import org.springframework.vault.support.VaultResponseSupport;

/**
 * Fills the property sources of one reading, in place of the application's container, which would renew their leases for
 * good. It does not ask for a path whose lease is still held.
 */
final class Fetcher extends SecretLeaseContainer {

    private final Client client;
    private final Predicate<String> isHeld;
    private final Predicate<String> mayFail;
    private final Optional<Login> login;
    private final InstantSource clock;
    private final Map<String, Secret> fetched = new HashMap<>();

    /**
     * @param mayFail whether a path has never given anything, as one that the token may not read
     * @param login to fetch a lease with, instead of the session
     */
    Fetcher(
            Client client,
            Predicate<String> isHeld,
            Predicate<String> mayFail,
            Optional<Login> login,
            InstantSource clock) {
        super(client.vault);
        this.client = client;
        this.isHeld = isHeld;
        this.mayFail = mayFail;
        this.login = login;
        this.clock = clock;
    }

    @Override
    public RequestedSecret addRequestedSecret(RequestedSecret request) {
        if (isHeld.test(request.getPath())) {

            return request;
        }
        Instant asked = clock.instant();
        read(request).filter(response -> response.getData() != null).ifPresent(response -> {
            Lease lease = Client.leaseOf(response);
            Map<String, Object> data = response.getRequiredData();
            Secret earlier = fetched.put(
                    request.getPath(),
                    new Secret(
                            request,
                            client,
                            lease,
                            login.or(() -> Login.ofSession(client, clock)),
                            StaticRoles.lifeOf(data),
                            asked,
                            clock));
            Optional.ofNullable(earlier).ifPresent(Secret::revoke);
            onSecretsObtained(request, lease, data);
        });
        return request;
    }

    private Optional<VaultResponseSupport<Map<String, Object>>> read(RequestedSecret request) {
        try {
            return login.isPresent()
                    ? login.get().call(HttpMethod.GET, request.getPath(), null).orReject(request.getPath())
                    : client.read(request);
        } catch (Rejection rejection) {
            if (mayFail.test(request.getPath())) {
                return Optional.empty();
            }
            throw rejection;
        }
    }

    /** Passes the duty to revoke it on to the caller. */
    Optional<Secret> take(String path) {
        return Optional.ofNullable(fetched.remove(path));
    }

    Collection<Secret> untaken() {
        return fetched.values();
    }
}
