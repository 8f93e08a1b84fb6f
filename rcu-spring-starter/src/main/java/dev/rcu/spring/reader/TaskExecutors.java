package dev.rcu.spring.reader;

import dev.rcu.ReadSection;
import dev.rcu.spring.proxy.Proxies;
import dev.rcu.spring.section.ThreadViews;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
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
import org.springframework.scheduling.SchedulingAwareRunnable;
import org.springframework.scheduling.annotation.AbstractAsyncConfiguration;
import org.springframework.scheduling.concurrent.SimpleAsyncTaskScheduler;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

/**
 * Has Spring's executors carry the submitter's generation to each task, and its schedulers carry none. It composes with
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
        } else {
            adapt(bean);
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
                return (given instanceof Executor executor && !adapt(executor))
                        ? new PinningExecutor(executor, views)
                        : given;
            };
            configuration.setPropertyValue("executor", adapted);
        }
    }

    /** Returns whether it is an executor that can be adapted in place. */
    private boolean adapt(Object bean) {
        if (Proxies.isProxy(bean) || AopUtils.isAopProxy(bean)) {
            return false;
        }
        if (bean instanceof ThreadPoolTaskScheduler || bean instanceof SimpleAsyncTaskScheduler) {
            // Only the user's decorator can have brought a generation along, through Micrometer's snapshots.
            decorate(bean, own -> own == null ? null : task -> own.decorate(outsideAnySection(task)));
            return false;
        }
        if (bean instanceof ThreadPoolTaskExecutor pool) {
            // Where the pool is not ours, as after a second initialize(), the task has to carry its own hold.
            UnaryOperator<@Nullable TaskDecorator> unlessThePoolDoes = own ->
                    task -> pool.getThreadPoolExecutor() instanceof PinningPool ? decorated(own, task) : pin(own, task);
            if (decorate(pool, unlessThePoolDoes) && !PoolOwner.replacePool(pool, views)) {
                ThreadPoolExecutor threads = pool.getThreadPoolExecutor();
                threads.setRejectedExecutionHandler(
                        new Rejections(threads.getRejectedExecutionHandler(), PinnedTask::cancel, PinnedTask::cancel));
            }
            return true;
        }
        if (bean instanceof SimpleAsyncTaskExecutor) {
            DirectFieldAccessor fields = new DirectFieldAccessor(bean);
            boolean refuses = fields.isReadableProperty("rejectTasksWhenLimitReached")
                    && Boolean.TRUE.equals(fields.getPropertyValue("rejectTasksWhenLimitReached"));
            decorate(bean, own -> task -> refuses ? cancelUnlessStarted(pin(own, task)) : pin(own, task));
            return true;
        }
        return false;
    }

    /** Returns false if that had been done already. Spring has a setter for the decorator, but no getter. */
    private static boolean decorate(Object executor, UnaryOperator<@Nullable TaskDecorator> change) {
        DirectFieldAccessor fields = new DirectFieldAccessor(executor);
        TaskDecorator own = (TaskDecorator) fields.getPropertyValue("taskDecorator");
        TaskDecorator changed = own instanceof Installed ? null : change.apply(own);
        if (changed != null) {
            fields.setPropertyValue("taskDecorator", new Installed(changed));
        }
        return changed != null;
    }

    /** Ours is outermost, so the user's decorator sees the generation too, and the executor's queue holds our task. */
    private Runnable pin(@Nullable TaskDecorator own, Runnable task) {
        return isEndless(task) ? decorated(own, task) : PinnedTask.of(decorated(own, task), views);
    }

    private static Runnable decorated(@Nullable TaskDecorator own, Runnable task) {
        return own == null ? task : own.decorate(task);
    }

    /** A task that says that it goes on for good would keep its generation for good. */
    static boolean isEndless(Runnable task) {
        return task instanceof SchedulingAwareRunnable aware && aware.isLongLived();
    }

    private Runnable outsideAnySection(Runnable task) {
        return () -> {
            try (ReadSection none = views.outside()) {
                task.run();
            }
        };
    }

    /** This executor tells nobody of a refusal, but it has no queue: a task that does not start soon never will. */
    private static Runnable cancelUnlessStarted(Runnable task) {
        if (task instanceof PinnedTask) {
            CompletableFuture.delayedExecutor(REFUSAL_SECONDS, TimeUnit.SECONDS, Runnable::run)
                    .execute(() -> PinnedTask.cancel(task));
        }
        return task;
    }

    private record Installed(TaskDecorator decorator) implements TaskDecorator {

        @Override
        public Runnable decorate(Runnable task) {
            return decorator.decorate(task);
        }
    }
}
