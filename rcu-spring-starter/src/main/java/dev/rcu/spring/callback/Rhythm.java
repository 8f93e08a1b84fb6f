package dev.rcu.spring.callback;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.config.FixedRateTask;
import org.springframework.scheduling.config.IntervalTask;
import org.springframework.scheduling.config.OneTimeTask;
import org.springframework.scheduling.config.Task;

/** When the next run for one {@code @Scheduled} annotation is due, whichever instance of the bean will do it. */
final class Rhythm {

    /** Null until it has been scheduled, and for a cron expression, which needs no memory. */
    @GuardedBy("this")
    private @Nullable Times times;

    /** As {@link System#nanoTime} counts. */
    @GuardedBy("this")
    private long since;

    @GuardedBy("this")
    private Duration pause = Duration.ZERO;

    @GuardedBy("this")
    private boolean hasRun;

    /** Takes up a new instance's task, and returns how long that waits for its first run. */
    synchronized Duration resume(Task task) {
        Times before = times;
        Times now = Times.of(task);
        times = now;
        if (now == null) {
            return Duration.ZERO;
        }
        if (now.equals(before)) {
            Duration left = pause.minusNanos(System.nanoTime() - since);
            return left.isNegative() ? Duration.ZERO : left;
        }
        since = System.nanoTime();
        pause = now.initialDelay;
        return now.initialDelay;
    }

    /** Call this before a run. False for a one-time task that has had its run. */
    synchronized boolean isDue() {
        return !(hasRun && isOneTime());
    }

    synchronized boolean isOneTime() {
        return times != null && times.kind == OneTimeTask.class;
    }

    /** Call this when a run ends. A fixed rate counts from its beginning. */
    synchronized void noteRun(long began) {
        hasRun = true;
        if (times != null) {
            since = times.kind == FixedRateTask.class ? began : System.nanoTime();
            pause = times.interval;
        }
    }

    private record Times(Class<?> kind, Duration initialDelay, Duration interval) {

        static @Nullable Times of(Task task) {
            if (task instanceof IntervalTask periodic) {
                return new Times(task.getClass(), periodic.getInitialDelayDuration(), periodic.getIntervalDuration());
            }
            return task instanceof OneTimeTask once
                    ? new Times(OneTimeTask.class, once.getInitialDelayDuration(), Duration.ZERO)
                    : null;
        }
    }
}
