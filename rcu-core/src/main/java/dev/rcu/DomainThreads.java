package dev.rcu;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** A domain's own daemon threads. They start on demand and end when idle, so an idle domain has none. */
final class DomainThreads {

    private static final long KEEP_ALIVE_SECONDS = 5;

    private final ThreadPoolExecutor workers;
    private final ThreadPoolExecutor reports;
    private final ScheduledThreadPoolExecutor timer;

    DomainThreads(String domain) {

        workers = new ThreadPoolExecutor(
                0,
                Integer.MAX_VALUE,
                KEEP_ALIVE_SECONDS,
                TimeUnit.SECONDS,
                new SynchronousQueue<>(),
                daemons("rcu-" + domain + "-worker-"));
        reports = new ThreadPoolExecutor(
                0,
                1,
                KEEP_ALIVE_SECONDS,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(),
                daemons("rcu-" + domain + "-reporter-"));
        // A timer set after shutdown is a stale one; the domain has drained by then.
        timer = new ScheduledThreadPoolExecutor(
                1, daemons("rcu-" + domain + "-timer-"), new ThreadPoolExecutor.DiscardPolicy());
        timer.setKeepAliveTime(KEEP_ALIVE_SECONDS, TimeUnit.SECONDS);
        timer.allowCoreThreadTimeOut(true);
        timer.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    }

    private static ThreadFactory daemons(String prefix) {
        // A thread starts from whichever caller needs it first, and must inherit nothing from that caller.
        ClassLoader loader = Thread.currentThread().getContextClassLoader();
        AtomicInteger count = new AtomicInteger();
        return task -> {
            Thread thread = new Thread(null, task, prefix + count.incrementAndGet(), 0, false);
            thread.setDaemon(true);
            thread.setContextClassLoader(loader);
            return thread;
        };
    }

    /** Runs a task that may block. */
    void run(Runnable task) {
        workers.execute(task);
    }

    /** Runs a listener, after those before it. */
    void report(Runnable task) {
        reports.execute(task);
    }

    /** Runs a task that must not block, after a delay. */
    @SuppressWarnings("FutureReturnValueIgnored") // the tasks only hand work on
    void schedule(Runnable task, long nanos) {
        timer.schedule(task, nanos, TimeUnit.NANOSECONDS);
    }

    /** Lets every thread end now. A later {@code synchronize} can still borrow one for a moment. */
    void shutDown() {
        timer.shutdown();
        workers.setKeepAliveTime(1, TimeUnit.MILLISECONDS);
        reports.setKeepAliveTime(1, TimeUnit.MILLISECONDS);
    }
}
