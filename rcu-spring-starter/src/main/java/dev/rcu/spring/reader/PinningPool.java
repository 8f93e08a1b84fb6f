package dev.rcu.spring.reader;

import static java.util.Objects.requireNonNull;

import dev.rcu.ReadSection;
import dev.rcu.spring.section.Hold;
import dev.rcu.spring.section.ThreadViews;
import java.util.List;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The pool inside a {@code ThreadPoolTaskExecutor}, made to run each task on its submitter's generation without wrapping
 * it. Queues, comparators, rejection policies and {@code afterExecute} see the task that the application gave.
 */
final class PinningPool extends ThreadPoolExecutor {

    private static final ThreadLocal<@Nullable ReadSection> ENTERED = new ThreadLocal<>();

    private final PoolOwner owner;
    private final ThreadViews views;
    private final WaitingTasks waiting;

    /** @param unused the pool whose place, queue and settings it takes */
    PinningPool(ThreadPoolExecutor unused, PoolOwner owner, ThreadViews views) {
        super(
                unused.getCorePoolSize(),
                unused.getMaximumPoolSize(),
                unused.getKeepAliveTime(TimeUnit.NANOSECONDS),
                TimeUnit.NANOSECONDS,
                unused.getQueue(),
                unused.getThreadFactory());
        this.owner = owner;
        this.views = views;
        this.waiting = new WaitingTasks(unused.getQueue());
        allowCoreThreadTimeOut(unused.allowsCoreThreadTimeOut());
        setRejectedExecutionHandler(unused.getRejectedExecutionHandler());
    }

    @Override
    public void execute(Runnable task) {
        Submission next = Submission.of(requireNonNull(task), given -> requireNonNull(owner.decorate(given)), views);
        waiting.add(next.task(), next.hold(), () -> super.execute(next.task()));
    }

    /** The hold is claimed first, because the owner keeps the thread here for as long as it is paused. */
    @Override
    protected void beforeExecute(Thread thread, Runnable task) {
        views.leavePreview();
        try (Hold hold = waiting.claim(task)) {
            if (hold != null) {
                ENTERED.set(hold.enter());
            }
        }
        try {
            owner.beforeExecute(thread, task);
        } catch (RuntimeException | Error e) {
            leave();
            throw e;
        }
    }

    @Override
    protected void afterExecute(Runnable task, @Nullable Throwable failure) {
        try {
            owner.afterExecute(task, failure);
        } finally {
            leave();
        }
    }

    private static void leave() {
        try (ReadSection section = ENTERED.get()) {
            ENTERED.remove();
        }
    }

    @Override
    public boolean remove(Runnable task) {
        boolean removed = super.remove(task);
        // In a pool that is shutting down, execute() removes a task in order to refuse it, and that gives up the hold.
        if (removed && !isShutdown()) {
            waiting.removed(task);
        }
        return removed;
    }

    @Override
    public List<Runnable> shutdownNow() {
        List<Runnable> left = super.shutdownNow();
        left.forEach(waiting::removed);
        return left;
    }

    @Override
    public void setRejectedExecutionHandler(RejectedExecutionHandler policy) {
        super.setRejectedExecutionHandler(
                new Rejections(requireNonNull(policy), views, waiting::refused, waiting::removed));
    }

    @Override
    public RejectedExecutionHandler getRejectedExecutionHandler() {
        return ((Rejections) super.getRejectedExecutionHandler()).policy();
    }
}
