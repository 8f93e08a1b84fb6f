package dev.rcu.spring.integration.vault;

import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.reload.Reloader;
import dev.rcu.spring.source.ConfigSources;
import dev.rcu.spring.source.Keys;
import java.time.InstantSource;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.env.PropertySource;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;
import org.springframework.vault.authentication.ClientAuthentication;

/** Renews the leases of all open generations, asks for a new generation before one ends, and revokes those left behind. */
public final class LeaseKeeper implements DisposableBean {

    private static final Log log = LogFactory.getLog(LeaseKeeper.class);
    private static final long TICK_MILLIS = 100;
    private static final long REVOKE_AGAIN_SECONDS = 5;

    private final Generations generations;
    private final Reloader reloader;
    private final VaultLessor lessor;

    /** Two, so that a slow reload holds up no renewal. They start with the first secret. */
    private final ScheduledThreadPoolExecutor threads;

    private final Set<Secret> revoking = ConcurrentHashMap.newKeySet();
    private final AtomicBoolean ticking = new AtomicBoolean();

    public LeaseKeeper(Generations generations, Reloader reloader, Supplier<ClientAuthentication> authentication) {
        this.generations = generations;
        this.reloader = reloader;
        this.lessor = new VaultLessor(
                InstantSource.system(), authentication, this::start, this::revokeSoon, this::isFollowed);
        CustomizableThreadFactory factory = new CustomizableThreadFactory("rcu-leases-");
        factory.setDaemon(true);
        this.threads = new ScheduledThreadPoolExecutor(2, factory);
        generations.sources().setLessor(lessor);
    }

    private boolean isFollowed(PropertySource<?> source) {
        Set<ConfigurationPropertyName> used = generations.usedKeys();
        return StaticRoles.dataOf(source).keySet().stream().anyMatch(key -> Keys.isCovered(key, used));
    }

    private void start() {
        if (!threads.isShutdown() && ticking.compareAndSet(false, true)) {
            repeat(() -> lessor.all().forEach(Secret::renewIfDue));
            repeat(this::replaceIfDue);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // it catches what it throws
    private void repeat(Runnable step) {
        threads.scheduleWithFixedDelay(
                () -> {
                    try {
                        step.run();
                    } catch (RuntimeException | Error e) {
                        log.warn("Looking after Vault's leases failed with "
                                + e.getClass().getName() + "; it goes on");
                    }
                },
                0,
                TICK_MILLIS,
                TimeUnit.MILLISECONDS);
    }

    private void replaceIfDue() {
        List<PropertySource<?>> due = generations.servingSnapshots().stream()
                .flatMap(snapshot -> ConfigSources.configDataOf(snapshot).stream())
                .filter(source -> lessor.secretOf(source)
                        .filter(Secret::takeTurnToBeReplaced)
                        .isPresent())
                .toList();
        if (due.stream().anyMatch(this::isFollowed)) {
            reloader.renewLeases();
        }
    }

    /** Not on the caller's thread, which closes other generations too, and Vault may be slow to answer. */
    private void revokeSoon(Secret secret) {
        revoking.add(secret);
        revokeIn(0, secret);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // revoking throws nothing
    private void revokeIn(long seconds, Secret secret) {
        try {
            threads.schedule(
                    () -> {
                        if (secret.revoke()) {
                            revoking.remove(secret);
                        } else {
                            revokeIn(REVOKE_AGAIN_SECONDS, secret);
                        }
                    },
                    seconds,
                    TimeUnit.SECONDS);
        } catch (RejectedExecutionException shuttingDown) {
            revokeNow(secret);
        }
    }

    private void revokeNow(Secret secret) {
        if (revoking.remove(secret) && !secret.revoke()) {
            log.warn("Vault has not revoked a lease on " + secret.request.getPath() + ", which will end by itself");
        }
    }

    /** The newest generation's leases follow later, when its beans have closed. */
    @Override
    public void destroy() {
        threads.shutdownNow();
        revoking.forEach(this::revokeNow);
    }
}
