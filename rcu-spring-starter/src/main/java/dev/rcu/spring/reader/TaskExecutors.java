package dev.rcu.spring.reader;

import dev.rcu.spring.proxy.Proxies;
import dev.rcu.spring.section.ThreadViews;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.support.TaskExecutorAdapter;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.annotation.AbstractAsyncConfiguration;
import org.springframework.scheduling.annotation.AsyncAnnotationBeanPostProcessor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/**
 * Has Spring's executors carry the submitter's generation to each task, also from behind a wrapper. It composes with
 * the decorator that each already has. A decorator bean would not do: Boot 3 takes only one, and Boot gives the same
 * ones to its schedulers.
 */
public final class TaskExecutors implements BeanPostProcessor {

    /** Far longer than a thread takes to start. */
    private static final long REFUSAL_SECONDS = 2;

    private final ThreadViews views;
    private final Set<ThreadPoolTaskExecutor> toPrestart = ConcurrentHashMap.newKeySet();

    public TaskExecutors(ThreadViews views) {
        this.views = views;
    }

    /** Puts off starting the core threads until there is a pool of ours to start them in. */
    @Override
    public Object postProcessBeforeInitialization(Object bean, String beanName) {
        if (bean instanceof ThreadPoolTaskExecutor pool
                && !AopUtils.isAopProxy(pool)
                && !Proxies.isProxy(pool)
                && Boolean.TRUE.equals(new DirectFieldAccessor(pool).getPropertyValue("prestartAllCoreThreads"))) {
            pool.setPrestartAllCoreThreads(false);
            toPrestart.add(pool);
        }
        return bean;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String beanName) {
        if (bean instanceof AbstractAsyncConfiguration) {
            adaptAsyncConfigurer(new DirectFieldAccessor(bean));
        } else if (bean instanceof AsyncAnnotationBeanPostProcessor processor) {
            AsyncMethods.install(processor, views);
        } else if (bean instanceof Executor executor) {
            adaptWithDelegates(executor);
        }
        if (bean instanceof ThreadPoolTaskExecutor pool && toPrestart.remove(pool)) {
            pool.setPrestartAllCoreThreads(true);
            pool.getThreadPoolExecutor().prestartAllCoreThreads();
        }
        return bean;
    }

    /** The executor of an {@code AsyncConfigurer} need not be a bean. */
    private void adaptAsyncConfigurer(DirectFieldAccessor configuration) {
        if (configuration.getPropertyValue("executor") instanceof Supplier<?> configured) {
            Supplier<@Nullable Object> adapted = () -> {
                Object given = configured.get();
                if (given instanceof Executor executor) {
                    adaptWithDelegates(executor);
                    return carries(executor) ? executor : new PinningExecutor(executor, views);
                }
                return given;
            };
            configuration.setPropertyValue("executor", adapted);
        }
    }

    private static boolean carries(Executor executor) {
        return (executor instanceof ThreadPoolTaskExecutor || executor instanceof SimpleAsyncTaskExecutor)
                && !(executor instanceof TaskScheduler || Proxies.isProxy(executor) || AopUtils.isAopProxy(executor));
    }

    /** A second look, for after the application's post-processors, which may replace a decorator or add a wrapper. */
    public static BeanPostProcessor again(ThreadViews views) {
        TaskExecutors executors = new TaskExecutors(views);
        return new BeanPostProcessor() {
            @Override
            public Object postProcessAfterInitialization(Object bean, String beanName) {
                if (bean instanceof Executor executor) {
                    executors.adaptWithDelegates(executor);
                }
                return bean;
            }
        };
    }

    private void adaptWithDelegates(Executor outermost) {
        if (outermost instanceof TaskScheduler) {
            return;
        }
        // With nothing protected there is nothing to keep open, and so no reason to reach into a wrapper.
        List<Executor> all = views.newest().instances.length > 0 ? Delegates.of(outermost) : List.of(outermost);
        for (Executor executor : all) {
            if (executor instanceof TaskExecutorAdapter adapter && all.size() > 1) {
                adapt(adapter);
            } else if (carries(executor) && executor instanceof ThreadPoolTaskExecutor pool) {
                adapt(pool);
            } else if (carries(executor)) {
                adapt((SimpleAsyncTaskExecutor) executor);
            }
        }
    }

    private void adapt(ThreadPoolTaskExecutor pool) {
        if (new DirectFieldAccessor(pool).getPropertyValue("threadPoolExecutor") == null) {
            // A wrapper's, which has yet to initialise it.
            Decorators.install(pool, own -> task -> pin(own, task));
            return;
        }
        // Where the pool is not ours, as after a second initialize(), the task has to carry its own hold.
        UnaryOperator<@Nullable TaskDecorator> unlessThePoolDoes = own -> task ->
                pool.getThreadPoolExecutor() instanceof PinningPool ? Decorators.apply(own, task) : pin(own, task);
        ThreadPoolExecutor threads = pool.getThreadPoolExecutor();
        if (Decorators.install(pool, unlessThePoolDoes)
                && !(threads instanceof PinningPool || threads.getRejectedExecutionHandler() instanceof Rejections)
                && !PoolOwner.replacePool(pool, views)) {
            threads.setRejectedExecutionHandler(new Rejections(
                    threads.getRejectedExecutionHandler(), views, PinnedTask::cancel, PinnedTask::cancel));
        }
    }

    private void adapt(SimpleAsyncTaskExecutor threads) {
        DirectFieldAccessor fields = new DirectFieldAccessor(threads);
        boolean refuses = fields.isReadableProperty("rejectTasksWhenLimitReached")
                && Boolean.TRUE.equals(fields.getPropertyValue("rejectTasksWhenLimitReached"));
        Decorators.install(threads, own -> task -> refuses ? cancelUnlessStarted(pin(own, task)) : pin(own, task));
    }

    /** A decorator would not hear of a refusal. A queue that sorts its tasks must get the application's own. */
    private void adapt(TaskExecutorAdapter adapter) {
        DirectFieldAccessor fields = new DirectFieldAccessor(adapter);
        if (fields.getPropertyValue("concurrentExecutor") instanceof ExecutorService target
                && !(target instanceof PinningExecutorService)
                && !(target instanceof ThreadPoolExecutor pool && pool.getQueue() instanceof PriorityBlockingQueue)) {
            fields.setPropertyValue("concurrentExecutor", new PinningExecutor(target, views));
        }
    }

    /** Ours is outermost, so the user's decorator sees the generation too, and the executor's queue holds our task. */
    private Runnable pin(@Nullable TaskDecorator own, Runnable task) {
        return PinnedTask.of(Submission.of(task, given -> Decorators.apply(own, given), views));
    }

    /** This executor tells nobody of a refusal, but it has no queue: a task that does not start soon never will. */
    private static Runnable cancelUnlessStarted(Runnable task) {
        if (task instanceof PinnedTask) {
            CompletableFuture.delayedExecutor(REFUSAL_SECONDS, TimeUnit.SECONDS, Runnable::run)
                    .execute(() -> PinnedTask.cancel(task));
        }
        return task;
    }
}
