package dev.rcu;

import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** A domain's own threads, for where it was given no executor. They start on demand and end when idle. */
final class DomainThreads {

    private static final long KEEP_ALIVE_SECONDS = 5;

    private final ThreadPoolExecutor workers;
    private final Runnable failurePoint;

    DomainThreads(Options options) {
        ClassLoader loader = Thread.currentThread().getContextClassLoader();
        AtomicInteger count = new AtomicInteger();
        String prefix = "rcu-" + options.name + "-worker-";
        failurePoint = options.failurePoint;
        workers = new ThreadPoolExecutor(
                0,
                Integer.MAX_VALUE,
                KEEP_ALIVE_SECONDS,
                TimeUnit.SECONDS,
                new SynchronousQueue<>(),
                task -> Daemons.create(prefix + count.incrementAndGet(), task, loader));
    }

    /** Runs a task that may block. */
    void run(Runnable task) {
        failurePoint.run();
        // The pool takes a lock.
        HeadroomLock.requireHeadroom();
        workers.execute(task);
    }

    /** Lets every thread end now. A later {@code synchronize} can still borrow one for a moment. */
    void shutDown() {
        HeadroomLock.requireHeadroom();
        workers.setKeepAliveTime(1, TimeUnit.MILLISECONDS);
    }
}
