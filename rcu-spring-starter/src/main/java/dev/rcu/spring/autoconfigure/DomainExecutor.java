package dev.rcu.spring.autoconfigure;

import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/**
 * One of the domain's executors: the application's bean of a given name, or else a thread of our own. Ours is no bean, so
 * that look-ups, metrics and {@code @Async} do not find it and a pause does not stop it. It ends when it is idle.
 */
final class DomainExecutor implements Executor {

    private final String beanName;
    private final Executor own;
    private volatile Executor chosen;

    DomainExecutor(String beanName, String threadNamePrefix) {
        CustomizableThreadFactory threads = new CustomizableThreadFactory(threadNamePrefix);
        threads.setDaemon(true);
        this.beanName = beanName;
        this.own = new ThreadPoolExecutor(0, 1, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), threads);
        this.chosen = own;
    }

    /** The domain is older than any bean, so it gets the application's executor afterwards. */
    void connect(ConfigurableApplicationContext context) {
        if (context.containsBean(beanName)) {
            Executor bean = context.getBean(beanName, Executor.class);
            // Draining comes last, when the bean is paused or stopped and might keep a task for good.
            chosen = task -> (context.isClosed() ? own : bean).execute(task);
        }
    }

    @Override
    public void execute(Runnable task) {
        chosen.execute(task);
    }
}
