package dev.rcu.spring.integration.vault;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.rollout.Visit;
import dev.rcu.spring.source.Bootstrap;
import dev.rcu.spring.source.Fault;
import dev.rcu.spring.source.Lessor;
import dev.rcu.spring.source.Rejection;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.cloud.vault.config.VaultConfigTemplate;
import org.springframework.cloud.vault.config.VaultProperties;
import org.springframework.core.env.PropertySource;
import org.springframework.vault.authentication.ClientAuthentication;
import org.springframework.vault.core.VaultTemplate;
import org.springframework.vault.core.env.LeaseAwareVaultPropertySource;
import org.springframework.vault.core.lease.SecretLeaseContainer;
import org.springframework.vault.core.lease.domain.Lease;

/** Knows the secret behind each of Spring Cloud Vault's sources, from its first snapshot to its last. */
final class VaultLessor implements Lessor {

    private static final Log log = LogFactory.getLog(VaultLessor.class);

    private final InstantSource clock;
    private final Supplier<ClientAuthentication> authentication;

    /** By identity, since sources are equal if their names are. */
    private final Map<PropertySource<?>, Secret> secrets = Collections.synchronizedMap(new IdentityHashMap<>());

    /** The names of the sources with leases that are not ours. A reload keeps these as they are. */
    private final Set<String> foreign = ConcurrentHashMap.newKeySet();

    private final Runnable onAgeingSecret;
    private final Consumer<Secret> revoker;
    private final Predicate<PropertySource<?>> isFollowed;

    /** @param isFollowed whether a protected bean is built from a source */
    VaultLessor(
            InstantSource clock,
            Supplier<ClientAuthentication> authentication,
            Runnable onAgeingSecret,
            Consumer<Secret> revoker,
            Predicate<PropertySource<?>> isFollowed) {
        this.clock = clock;
        this.authentication = authentication;
        this.onAgeingSecret = onAgeingSecret;
        this.revoker = revoker;
        this.isFollowed = isFollowed;
    }

    @Override
    public void adopt(List<PropertySource<?>> loaded, Instant obtained) {
        for (PropertySource<?> source : loaded) {
            if (source instanceof LeaseAwareVaultPropertySource vault) {
                adopt(vault, obtained);
            }
        }
    }

    private void add(PropertySource<?> source, Secret secret) {
        secrets.put(source, secret);
        if (secret.timeLeft().isPresent()) {
            onAgeingSecret.run();
        }
    }

    /** A lease that only ordinary beans use stays with Spring Vault, since they would not move to another. */
    private void adopt(LeaseAwareVaultPropertySource source, Instant obtained) {
        StartUpLease first = new StartUpLease(source);
        Lease lease = first.lease();
        if (isFollowed.test(source)) {
            first.takeOver();
            Optional<Duration> life = StaticRoles.lifeOf(StaticRoles.dataOf(source));
            Client client = first.newClient(authentication);
            add(
                    source,
                    new Secret(
                            source.getRequestedSecret(),
                            client,
                            lease,
                            Login.ofSession(client, clock),
                            life,
                            obtained,
                            clock));
        } else if (lease.hasLeaseId()) {
            foreign.add(source.getName());
        }
    }

    static boolean isEmpty(PropertySource<?> source) {
        return StaticRoles.dataOf(source).isEmpty();
    }

    Collection<Secret> all() {
        return List.of(secrets.values().toArray(Secret[]::new));
    }

    Optional<Secret> secretOf(PropertySource<?> source) {
        return Optional.ofNullable(secrets.get(source));
    }

    @Override
    public Visit visit(Bootstrap bootstrap, List<PropertySource<?>> current) {
        for (PropertySource<?> source : current) {
            // One call is enough to find that Vault is down, and each may take until its timeout.
            if (secretOf(source)
                    .filter(Secret::isLeased)
                    .filter(secret -> !secret.verify())
                    .isPresent()) {
                break;
            }
        }
        return new Reading(bootstrap, current);
    }

    @Override
    public PropertySource<?> renew(PropertySource<?> source) {
        Secret old = secrets.get(source);
        if (old == null
                || !old.isDue()
                || !isFollowed.test(source)
                || !(source instanceof LeaseAwareVaultPropertySource vault)) {
            return source;
        }
        Optional<Login> login = old.login.map(token -> token.successor(old.term()));
        if (!old.isDueByItself()
                && login.filter(old.login.orElseThrow()::isSameAs).isPresent()) {
            // Another lease would end at the same moment.
            String problem =
                    "Vault's token is running out, and will take the lease on " + old.request.getPath() + " with it";
            if (old.login.orElseThrow().isReplaceable()) {
                throw Rejection.retryable(Fault.of(problem + ", but logging in again has failed"));
            }
            log.warn(problem + "; restart with a new one, or use a periodic token or a login such as AppRole");
            return source;
        }
        try {
            Fetcher fetcher = new Fetcher(old.client, path -> false, path -> false, login, clock);
            PropertySource<?> next = new LeaseAwareVaultPropertySource(
                    source.getName(), fetcher, old.request, StartUpLease.transformerOf(vault));
            Secret secret = fetcher.take(old.request.getPath())
                    .orElseThrow(() -> Rejection.retryable(Fault.of("Vault no longer has " + old.request.getPath())));
            return keep(next, secret, source);
        } catch (RuntimeException e) {
            login.ifPresent(Login::endIfOwn);
            throw e;
        }
    }

    private PropertySource<?> keep(PropertySource<?> source, Secret secret, @Nullable PropertySource<?> before) {
        if (before != null && !secret.isLeased() && StaticRoles.areTheSame(before, source)) {
            secretOf(before).ifPresent(known -> known.confirm(secret));
            return before;
        }
        add(source, secret);
        return source;
    }

    @Override
    public boolean isIssued(PropertySource<?> source) {
        return secretOf(source)
                .filter(secret -> secret.isLeased()
                        || StaticRoles.lifeOf(StaticRoles.dataOf(source)).isPresent())
                .isPresent();
    }

    @Override
    public void release(PropertySource<?> source) {
        Optional.ofNullable(secrets.remove(source)).filter(Secret::isLeased).ifPresent(revoker);
    }

    @Override
    public Optional<Duration> timeLeft(PropertySource<?> source) {
        return secretOf(source).filter(Secret::isLeased).flatMap(Secret::timeLeft);
    }

    private final class Reading implements Visit {

        private final List<PropertySource<?>> current;
        private @Nullable Fetcher fetcher;

        /** The suppliers run only if Vault's loader does, once it has registered its session. */
        Reading(Bootstrap bootstrap, List<PropertySource<?>> current) {
            this.current = current;
            Supplier<Client> client = () -> new Client(
                    bootstrap.get(VaultTemplate.class),
                    bootstrap
                            .get(VaultProperties.class)
                            .getConfig()
                            .getLifecycle()
                            .getLeaseEndpoints(),
                    () -> bootstrap.get(ClientAuthentication.class));
            bootstrap.register(SecretLeaseContainer.class, () -> {
                fetcher = new Fetcher(
                        client.get(),
                        path -> holderOf(path).isPresent(),
                        path -> at(path).anyMatch(VaultLessor::isEmpty),
                        Optional.empty(),
                        clock);
                return fetcher;
            });
            bootstrap.register(
                    VaultConfigTemplate.class,
                    () -> new UnmanagedReads(
                            bootstrap.get(VaultTemplate.class),
                            bootstrap.get(VaultProperties.class),
                            client.get(),
                            foreign,
                            name -> Optional.ofNullable(named(name))));
        }

        private Stream<PropertySource<?>> at(String path) {
            return current.stream()
                    .filter(source -> source instanceof LeaseAwareVaultPropertySource vault
                            && vault.getRequestedSecret().getPath().equals(path));
        }

        private Optional<PropertySource<?>> holderOf(String path) {
            return at(path).filter(source -> foreign.contains(source.getName())
                            || secretOf(source).filter(Secret::isLeased).isPresent())
                    .findFirst();
        }

        private @Nullable PropertySource<?> named(String name) {
            return current.stream()
                    .filter(source -> source.getName().equals(name))
                    .findFirst()
                    .orElse(null);
        }

        @Override
        public PropertySource<?> settle(PropertySource<?> loaded) {
            PropertySource<?> before = named(loaded.getName());
            if (fetcher != null && loaded instanceof LeaseAwareVaultPropertySource vault) {
                String path = vault.getRequestedSecret().getPath();
                return holderOf(path)
                        .<PropertySource<?>>map(
                                held -> secretOf(held).filter(Secret::isOver).isPresent() ? renew(held) : held)
                        .or(() -> requireNonNull(fetcher).take(path).map(secret -> keep(loaded, secret, before)))
                        .orElse(loaded);
            }
            boolean unmanaged = before != null && loaded.getSource() instanceof UnmanagedReads;
            return unmanaged
                            && (foreign.contains(loaded.getName())
                                    || StaticRoles.areTheSame(requireNonNull(before), loaded))
                    ? requireNonNull(before)
                    : loaded;
        }

        @Override
        public void close() {
            if (fetcher != null) {
                fetcher.untaken().stream().filter(Secret::isLeased).forEach(revoker);
            }
        }
    }
}
