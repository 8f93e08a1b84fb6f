package dev.rcu.spring.integration.cloud;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rcu.ReadSection;
import dev.rcu.spring.RcuReloadEvent;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.reload.Reloader;
import dev.rcu.spring.section.ThreadViews;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.springframework.cloud.autoconfigure.RefreshAutoConfiguration;
import org.springframework.cloud.context.environment.EnvironmentChangeEvent;
import org.springframework.cloud.context.refresh.ConfigDataContextRefresher;
import org.springframework.cloud.context.scope.refresh.RefreshScope;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * Takes the place of Spring Cloud's refresher, which writes to the live {@code Environment} before anything is
 * validated. It reloads, and only then lets Spring Cloud rebind and refresh the beans that are not protected.
 */
public final class RcuContextRefresher extends ConfigDataContextRefresher {

    /** Spring Cloud's part runs one at a time. Nobody takes this within a reload's turn, so the two cannot deadlock. */
    private final Lock telling = new ReentrantLock();

    private final Reloader reloader;
    private final ThreadViews views;

    /** What has changed since Spring Cloud last heard, also by reloads that it did not ask for. */
    private final Set<String> untold = ConcurrentHashMap.newKeySet();

    /** Whether a refresh was rejected or went on trial, and is to be completed by the next reload that succeeds. */
    private final AtomicBoolean owed = new AtomicBoolean();

    public RcuContextRefresher(
            ConfigurableApplicationContext context,
            RefreshScope scope,
            RefreshAutoConfiguration.RefreshProperties properties,
            Reloader reloader,
            ThreadViews views) {
        super(context, scope, properties);
        this.reloader = reloader;
        this.views = views;
        reloader.onResult(this::noteKeys);
        reloader.rollouts().onRollback((change, kind) -> owed.compareAndSet(false, change.refreshing()));
        context.addApplicationListener(new Completion());
    }

    /** A rejection returns no keys. It does not throw, or the bus would not pass the refresh on to other instances. */
    @Override
    @SuppressWarnings("UnsynchronizedOverridesSynchronized") // it waits, and a monitor would pin a virtual thread
    public Set<String> refresh() {
        return refresh(true).keys();
    }

    @Override
    @SuppressWarnings("UnsynchronizedOverridesSynchronized")
    public Set<String> refreshEnvironment() {
        return refresh(false).keys();
    }

    Refresh refresh(boolean withScope) {
        owed.set(false);
        ReloadResult result = withScope ? reloader.reloadForRefresh() : reloader.reload();
        if (result.outcome() == ReloadResult.Outcome.REJECTED) {
            owed.set(true);
            return new Refresh(result, Set.of());
        }
        // Before the look at the trial: of this and a promotion's event, at least one sees the other.
        owed.set(true);
        if (reloader.rollouts().isOnTrial()) {
            return new Refresh(result, new TreeSet<>(result.changedKeys()));
        }
        owed.set(false);
        return new Refresh(result, tellSpringCloud(withScope));
    }

    private void noteKeys(ReloadResult result) {
        if (result.outcome() != ReloadResult.Outcome.REJECTED) {
            untold.addAll(result.changedKeys());
        }
    }

    @CanIgnoreReturnValue
    private Set<String> tellSpringCloud(boolean withScope) {
        telling.lock();
        try {
            Set<String> keys = new TreeSet<>(untold);
            untold.removeAll(keys);
            // The caller is often a request, and so on the generation before.
            try (ReadSection section = views.readNewest(() -> "Spring Cloud refresh")) {
                getContext().publishEvent(new EnvironmentChangeEvent(getContext(), keys));
                if (withScope) {
                    getScope().refreshAll();
                }
            }
            return keys;
        } finally {
            telling.unlock();
        }
    }

    private final class Completion implements ApplicationListener<RcuReloadEvent> {

        @Override
        public void onApplicationEvent(RcuReloadEvent event) {
            if (event.result().outcome() != ReloadResult.Outcome.REJECTED
                    && !reloader.rollouts().isOnTrial()
                    && owed.getAndSet(false)) {
                tellSpringCloud(true);
            }
        }
    }

    record Refresh(ReloadResult result, Set<String> keys) {}
}
