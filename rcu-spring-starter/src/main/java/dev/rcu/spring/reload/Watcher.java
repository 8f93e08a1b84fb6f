package dev.rcu.spring.reload;

import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.source.ConfigSources;
import dev.rcu.spring.source.Stamp;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.retry.Retry;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.context.SmartLifecycle;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/**
 * Starts the automatic reloads: when files have changed and then held still, when it is time to poll, and to try a remote
 * source again. It polls the files too: file-system events miss a link that is swapped further up, a folder that does not
 * exist yet, and most network mounts.
 *
 * <p>Only the sources as they are now matter. So a storm of changes comes down to its last, and a change that a guard holds
 * back stays due until it has been tried.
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

    private static long after(Duration delay) {
        return System.nanoTime() + delay.toNanos();
    }

    private static boolean hasCome(long time) {
        return System.nanoTime() - time >= 0;
    }

    /** Some files: how they last looked, and how they looked when a reload last dealt with them. */
    private final class Files {

        private Stamp seen;
        private Stamp handled;
        private long stillAt = System.nanoTime();

        Files(Stamp read) {
            seen = read;
            handled = read;
        }

        /** Returns whether they have changed since the last look. */
        boolean look(Stamp now) {
            boolean moved = !now.equals(seen);
            if (moved) {
                stillAt = after(
                        now.looksHalfSavedSince(handled)
                                ? guards.settings.emptyFilePeriod()
                                : guards.settings.quietPeriod());
                seen = now;
            }
            return moved;
        }

        boolean isDue() {
            return guards.settings.watchFiles() && !seen.equals(handled) && hasCome(stillAt);
        }
    }

    private final class Poll implements Runnable {

        private final Files config = new Files(generations.newestSnapshot().configFiles());

        /** Apart, since one that never holds still must not hold back the configuration. */
        private final Files given = new Files(generations.newestSnapshot().givenFiles());

        private long pollAt = after(guards.settings.nextPoll(ThreadLocalRandom.current()));
        private long notBefore = System.nanoTime();
        private boolean askRemote;
        private Retry.AsyncContext<Report> attempts = guards.retry.asyncContext();

        @Override
        public void run() {
            try {
                poll();
            } catch (Throwable e) {
                log.warn(
                        "Watching the configuration failed with " + e.getClass().getName() + "; it goes on");
            }
        }

        private void poll() {
            if (reloader.takeRetryRequest()) {
                askRemote = true;
                attempts = guards.retry.asyncContext();
                notBefore = after(guards.settings.retryDelay());
            }
            askRemote |= guards.settings.polls() && hasCome(pollAt);
            if (!guards.settings.watchFiles() && !askRemote) {
                return;
            }
            ConfigSources sources = generations.sources();
            boolean configMoved = config.look(sources.stamp());
            boolean givenMoved = given.look(sources.stampGivenFiles(generations.newestSnapshot()));
            if (configMoved || givenMoved) {
                beginAfresh();
            }
            if (config.isDue() && reloader.hasSettled(config.seen)) {
                config.handled = config.seen;
            }
            if ((askRemote || config.isDue() || given.isDue()) && hasCome(config.stillAt) && hasCome(notBefore)) {
                attemptIfPermitted();
            }
        }

        /** The change may be the cure, so it gets an attempt without the breaker's pause. */
        private void beginAfresh() {
            attempts = guards.retry.asyncContext();
            notBefore = System.nanoTime();
            if (guards.breaker.getState() == CircuitBreaker.State.OPEN) {
                guards.breaker.transitionToHalfOpenState();
            }
        }

        private void attemptIfPermitted() {
            if (!guards.breaker.tryAcquirePermission()) {
                notBefore = after(guards.settings.retryDelay());
                return;
            }
            if (!guards.rateLimiter.acquirePermission()) {
                guards.breaker.releasePermission();
                return;
            }
            long start = System.nanoTime();
            Report report = reloader.reloadAutomatically(askRemote ? Trigger.POLL : Trigger.FILES, config.seen);
            guards.breaker.onResult(System.nanoTime() - start, TimeUnit.NANOSECONDS, report);
            long delayMillis = attempts.onResult(report);
            if (delayMillis > 0) {
                notBefore = after(Duration.ofMillis(delayMillis));
                return;
            }
            attempts.onComplete();
            attempts = guards.retry.asyncContext();
            // If the retries are used up the change stays due, and the breaker sets the pace.
            if (!report.retryable()) {
                config.handled = config.seen;
                given.handled = given.seen;
                askRemote = false;
                pollAt = after(guards.settings.nextPoll(ThreadLocalRandom.current()));
            }
        }
    }
}
