package dev.rcu.spring.reader;

import dev.rcu.ReadSection;
import dev.rcu.spring.section.Hold;
import dev.rcu.spring.section.ThreadViews;
import java.util.Optional;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Consumer;

/** Tells of the tasks that a pool's policy refuses, and of those that it evicts from the queue. */
record Rejections(
        RejectedExecutionHandler policy, ThreadViews views, Consumer<Runnable> refused, Consumer<Runnable> evicted)
        implements RejectedExecutionHandler {

    @Override
    public void rejectedExecution(Runnable task, ThreadPoolExecutor pool) {
        Class<?> known = policy.getClass();
        boolean mayRunLater = false;
        try {
            if (known == ThreadPoolExecutor.DiscardOldestPolicy.class && !pool.isShutdown()) {
                // The policy would not say which task it dropped. The new submission takes a hold of its own.
                Optional.ofNullable(pool.getQueue().poll()).ifPresent(evicted);
                pool.execute(task);
            } else {
                // The policy may run the task here, where its unpin() must not reach the submitter.
                try (Hold own = views.share();
                        ReadSection section = own == null ? null : own.enter()) {
                    policy.rejectedExecution(task, pool);
                }
                // The JDK's policies are done with the task by now. Another may have put it somewhere.
                mayRunLater = known.getEnclosingClass() != ThreadPoolExecutor.class;
            }
        } finally {
            if (!mayRunLater) {
                refused.accept(task);
            }
        }
    }
}
