package dev.rcu.spring.reload;

import static java.util.Objects.requireNonNullElse;

import dev.rcu.spring.generation.Generations;
import dev.rcu.spring.source.Snapshot;
import dev.rcu.spring.source.Stamp;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.retry.Retry;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.context.SmartLifecycle;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/**
 * Reloads when the files have changed and then held still. It polls: file-system events miss a link that is swapped further
 * up, a folder that does not exist yet, and most network mounts.
 *
 * <p>Only the files as they are now matter. So a storm of changes comes down to its last, and a change that a guard holds
 * back stays due until it has been tried. It also retries a reload that failed on a Config Server, which has no files to change.
 */
public final class Watcher implements SmartLifecycle {

    private static final Log log = LogFactory.getLog(Watcher.class);
    private static final int POLLS_PER_QUIET_PERIOD = 4;

    private final Generations generations;
    private final Reloader reloader;
    private final Guards guards;
    private volatile @Nullable ScheduledExecutorService thread;

    public Watcher(Generations generations, Reloader reloader, Guards guards) {
        this.generations = generations;
        this.reloader = reloader;
        this.guards = guards;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // a poll catches what it throws
    public void start() {
        CustomizableThreadFactory threads = new CustomizableThreadFactory("rcu-watcher-");
        threads.setDaemon(true);
        ScheduledExecutorService started = Executors.newSingleThreadScheduledExecutor(threads);
        long interval = Math.max(1, guards.settings.quietPeriod().toNanos() / POLLS_PER_QUIET_PERIOD);
        started.scheduleWithFixedDelay(new Poll(), 0, interval, TimeUnit.NANOSECONDS);
        thread = started;
    }

    @Override
    public void stop() {
        Optional.ofNullable(thread).ifPresent(ScheduledExecutorService::shutdown);
        thread = null;
    }

    @Override
    public boolean isRunning() {
        return thread != null;
    }

    private final class Poll implements Runnable {

        private @Nullable Stamp seen;
        private @Nullable Stamp handled;
        private long dueAt;
        private boolean retrying;
        private Retry.AsyncContext<Report> attempts = guards.retry.asyncContext();

        @Override
        public void run() {
            try {
                poll();
            } catch (RuntimeException e) {
                log.warn(
                        "Watching the configuration failed with " + e.getClass().getName() + "; it goes on");
            }
        }

        private void poll() {
            if (reloader.takeRetryRequest()) {
                retrying = true;
                seen = generations.sources().stamp();
                handled = null;
                attempts = guards.retry.asyncContext();
                dueIn(guards.settings.retryDelay());
            }
            if (!guards.settings.watchFiles() && !retrying) {
                return;
            }
            if (seen == null) {
                // Boot does not say where it looked at start-up. A file may also have been saved since then.
                Snapshot first = generations.newestSnapshot();
                seen = generations.sources().read(first).stamp();
                handled = first.isEmpty() ? seen : null;
                dueIn(guards.settings.quietPeriod());
                return;
            }
            Stamp now = generations.sources().stamp();
            if (!now.equals(seen)) {
                dueIn(
                        now.hasFileEmptiedSince(requireNonNullElse(handled, seen))
                                ? guards.settings.emptyFilePeriod()
                                : guards.settings.quietPeriod());
                seen = now;
                attempts = guards.retry.asyncContext();
                // The change may be the cure, so it gets a trial without the breaker's pause.
                if (guards.breaker.getState() == CircuitBreaker.State.OPEN) {
                    guards.breaker.transitionToHalfOpenState();
                }
            } else if (!now.equals(handled) && System.nanoTime() - dueAt >= 0) {
                attemptIfPermitted(now);
            }
        }

        private void attemptIfPermitted(Stamp files) {
            if (reloader.hasSettled(files)) {
                settle(files);
                return;
            }
            if (!guards.breaker.tryAcquirePermission()) {
                dueIn(guards.settings.retryDelay());
                return;
            }
            if (!guards.rateLimiter.acquirePermission()) {
                guards.breaker.releasePermission();
                return;
            }
            long start = System.nanoTime();
            Report report = reloader.reloadAutomatically(files);
            guards.breaker.onResult(System.nanoTime() - start, TimeUnit.NANOSECONDS, report);
            long delayMillis = attempts.onResult(report);
            if (delayMillis > 0) {
                dueIn(Duration.ofMillis(delayMillis));
                return;
            }
            attempts.onComplete();
            attempts = guards.retry.asyncContext();
            // If the retries are used up the change stays due, and the breaker sets the pace.
            if (!report.retryable()) {
                settle(files);
            }
        }

        private void settle(Stamp files) {
            handled = files;
            retrying = false;
        }

        private void dueIn(Duration delay) {
            dueAt = System.nanoTime() + delay.toNanos();
        }
    }
}
