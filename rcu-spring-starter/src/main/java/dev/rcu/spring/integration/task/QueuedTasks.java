package dev.rcu.spring.integration.task;

import dev.rcu.ReadSection;
import dev.rcu.spring.build.Client;
import dev.rcu.spring.publish.Generations;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/**
 * Lets a replaced executor work off its queue, which Spring would drop. Most tasks have kept its generation open until
 * they ended. These are the rest: those that were submitted while the application started, or have unpinned themselves.
 */
public final class QueuedTasks implements Client<ThreadPoolTaskExecutor> {

    private final Generations generations;

    public QueuedTasks(Generations generations) {
        this.generations = generations;
    }

    @Override
    public Class<ThreadPoolTaskExecutor> type() {
        return ThreadPoolTaskExecutor.class;
    }

    @Override
    public void finish(String beanName, ThreadPoolTaskExecutor previous) throws InterruptedException {
        ThreadPoolExecutor threads = previous.getThreadPoolExecutor();
        threads.shutdown();
        try {
            threads.awaitTermination(Long.MAX_VALUE, TimeUnit.NANOSECONDS);
        } catch (InterruptedException outOfTime) {
            List<Runnable> waiting = new ArrayList<>();
            threads.getQueue().drainTo(waiting);
            try (ReadSection none = generations.views().outside()) {
                // Past its decorator, which these have been through.
                ThreadPoolTaskExecutor current =
                        (ThreadPoolTaskExecutor) generations.holder(beanName).get();
                waiting.forEach(current.getThreadPoolExecutor()::execute);
            }
            throw outOfTime;
        }
    }
}
