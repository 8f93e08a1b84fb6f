package dev.rcu;

import java.lang.ref.WeakReference;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;

/** The user's executor behind one {@link Worker}, and what is known of its threads. No executor tells which those are. */
final class SuppliedExecutor {

    /** The executor on which this thread is running a step, of whichever domain. */
    private static final ThreadLocal<@Nullable Executor> OCCUPIED = new ThreadLocal<>();

    /** The last one on which it has. */
    private static final ThreadLocal<@Nullable WeakReference<Executor>> SERVED = new ThreadLocal<>();

    final Executor executor;

    private volatile WeakReference<@Nullable Thread> lastThread = new WeakReference<>(null);

    SuppliedExecutor(Executor executor) {
        this.executor = executor;
    }

    /** The one that this thread is known to belong to. */
    static @Nullable Executor ofThisThread() {
        WeakReference<Executor> served = SERVED.get();
        return served != null ? served.get() : ForkJoinTask.getPool();
    }

    long step(Worker.Job job) {
        Thread thread = Thread.currentThread();
        if (!lastThread.refersTo(thread) && !Daemons.isOurs(thread)) {
            SERVED.set(new WeakReference<>(executor));
            lastThread = new WeakReference<>(thread);
        }
        Executor outer = OCCUPIED.get();
        OCCUPIED.set(executor);
        try {
            return job.step();
        } finally {
            OCCUPIED.set(outer);
        }
    }

    boolean isShutDown() {
        return executor instanceof ExecutorService service && service.isShutdown();
    }

    boolean runsAStepOnThisThread() {
        return OCCUPIED.get() == executor;
    }

    /**
     * Any that runs a step for another executor may: the two can be one under two names, or wait for each other. Until a
     * living thread of this one is known, so may that of any pool.
     */
    @SuppressWarnings("ReferenceEquality") // the very same executor
    boolean mayOwnThisThread() {
        WeakReference<Executor> served = SERVED.get();
        if ((served != null && served.refersTo(executor))
                || ForkJoinTask.getPool() == executor
                || (OCCUPIED.get() != null && !Daemons.isOurs(Thread.currentThread()))) {
            return true;
        }
        Thread known = lastThread.get();
        return (known == null || !known.isAlive())
                && executor instanceof ExecutorService
                && !Daemons.isOurs(Thread.currentThread())
                && isInAThreadPool();
    }

    private static boolean isInAThreadPool() {
        String pool = ThreadPoolExecutor.class.getName();
        return StackWalker.getInstance()
                .walk(frames -> frames.anyMatch(frame -> frame.getClassName().equals(pool)));
    }
}
