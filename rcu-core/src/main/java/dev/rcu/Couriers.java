package dev.rcu;

import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The threads, shared by all domains, that call the user's executors, listeners and labels. Such a call is nearly always
 * short, so there is one thread. Another starts whenever the queue stands still.
 */
final class Couriers {

    private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);
    private static final AtomicInteger COUNT = new AtomicInteger();

    @SuppressWarnings("ErroneousThreadPoolConstructorChecker") // the watch adds the further threads
    private static final ThreadPoolExecutor POOL = new ThreadPoolExecutor(
            1,
            Integer.MAX_VALUE,
            1,
            TimeUnit.SECONDS,
            new LinkedTransferQueue<>(),
            task -> Daemons.shared("rcu-courier-" + COUNT.incrementAndGet(), task));

    private static final Alarm WATCH = new Alarm(Couriers::addOneIfStuck);

    /** For the timer alone. */
    private static long completed;

    static {
        POOL.allowCoreThreadTimeOut(true);
    }

    private Couriers() {}

    static void run(Runnable task) {
        POOL.execute(task);
        if (!POOL.getQueue().isEmpty()) {
            WATCH.setIfUnset(PATIENCE_NANOS);
        }
    }

    private static void addOneIfStuck() {
        long before = completed;
        completed = POOL.getCompletedTaskCount();
        if (!POOL.getQueue().isEmpty()) {
            if (completed == before) {
                POOL.setCorePoolSize(POOL.getPoolSize() + 1);
                POOL.prestartCoreThread();
                POOL.setCorePoolSize(1);
            }
            WATCH.set(PATIENCE_NANOS);
        }
    }
}
