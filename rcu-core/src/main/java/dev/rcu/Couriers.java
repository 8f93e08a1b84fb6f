package dev.rcu;

import java.util.Deque;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The threads, shared by all domains, that call the user's executors, listeners and labels. Such a call is nearly always
 * short, so there is one thread. Another starts whenever the queue stands still, which also makes up for a lost wake-up.
 *
 * <p>It is no {@code ThreadPoolExecutor}, because a reader may hand a task over and must take no lock, and the JDK's one
 * blocking queue without a lock can spin for good in a timed wait (JDK-8301341).
 */
final class Couriers {

    private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);
    private static final long KEEP_ALIVE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private static final Queue<Runnable> TASKS = new ConcurrentLinkedQueue<>();

    /** The latest first, so that those of a burst stay idle, and end. */
    private static final Deque<Thread> IDLE = new ConcurrentLinkedDeque<>();

    private static final AtomicInteger ALIVE = new AtomicInteger();
    private static final AtomicInteger STARTED = new AtomicInteger();
    private static final AtomicLong COMPLETED = new AtomicLong();
    private static final Alarm WATCH = new Alarm(Couriers::addOneIfStuck);

    /** For the timer alone. */
    private static long completedBefore;

    private Couriers() {}

    /** Lock-free, but it may start a thread. A task may still run if this has thrown. */
    static void run(Runnable task) {
        TASKS.add(task);
        WATCH.setIfUnset(PATIENCE_NANOS);
        if (ALIVE.get() > 0) {
            LockSupport.unpark(IDLE.pollFirst());
            return;
        }
        try {
            addOne();
        } catch (OutOfMemoryError noThread) {
            // The watch tries again.
        }
    }

    private static void addOneIfStuck() {
        long before = completedBefore;
        completedBefore = COMPLETED.get();
        if (!TASKS.isEmpty()) {
            if (completedBefore == before) {
                addOne();
            }
            WATCH.set(PATIENCE_NANOS);
        }
    }

    private static void addOne() {
        Thread thread = Daemons.shared("rcu-courier-" + STARTED.incrementAndGet(), Couriers::serve);
        ALIVE.incrementAndGet();
        try {
            thread.start();
        } catch (Error failure) {
            ALIVE.decrementAndGet();
            throw failure;
        }
    }

    private static void serve() {
        try {
            while (runNext()) {
                COMPLETED.incrementAndGet();
            }
        } catch (Error passing) {
            // The next task, or the watch, starts another.
        } finally {
            ALIVE.decrementAndGet();
        }
    }

    /** A method of its own, so that an idle thread does not keep its last task. */
    private static boolean runNext() {
        Runnable task = awaitTask();
        if (task != null) {
            task.run();
        }
        return task != null;
    }

    private static @Nullable Runnable awaitTask() {
        long deadline = System.nanoTime() + KEEP_ALIVE_NANOS;
        while (true) {
            // The last task may have left an interrupt, which is neither the next one's nor a reason not to park.
            Thread.interrupted();
            Runnable task = TASKS.poll();
            long left = deadline - System.nanoTime();
            if (task != null || left <= 0) {
                return task;
            }
            // A task is added before run() looks here, so one of the two sees the other.
            IDLE.addFirst(Thread.currentThread());
            if (TASKS.isEmpty()) {
                LockSupport.parkNanos(TASKS, left);
            }
            IDLE.remove(Thread.currentThread());
        }
    }
}
