package dev.rcu.spring.reader;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.section.ThreadViews;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.core.task.TaskDecorator;
import org.springframework.scheduling.concurrent.ExecutorConfigurationSupport;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.util.ReflectionUtils;

/**
 * What a {@link ThreadPoolTaskExecutor} and its pool know of each other, all of it private. Spring's only extension
 * point there is a decorator, which has to put another object in the task's place.
 */
final class PoolOwner {

    private static final @Nullable Members MEMBERS = Members.find();

    private final ThreadPoolTaskExecutor executor;
    private final Members members;

    private PoolOwner(ThreadPoolTaskExecutor executor, Members members) {
        this.executor = executor;
        this.members = members;
    }

    /** Gives the executor a {@link PinningPool}, unless its pool is in use or a subclass has had a hand in it. */
    static boolean replacePool(ThreadPoolTaskExecutor executor, ThreadViews views) {
        ThreadPoolExecutor pool = executor.getThreadPoolExecutor();
        Method creator = requireNonNull(ReflectionUtils.findMethod(
                executor.getClass(), "initializeExecutor", ThreadFactory.class, RejectedExecutionHandler.class));
        if (MEMBERS == null
                || creator.getDeclaringClass() != ThreadPoolTaskExecutor.class
                || pool.getLargestPoolSize() > 0
                || pool.isShutdown()) {
            return false;
        }
        PinningPool pinning = new PinningPool(pool, new PoolOwner(executor, MEMBERS), views);
        ReflectionUtils.setField(MEMBERS.pool, executor, pinning);
        ReflectionUtils.setField(MEMBERS.service, executor, pinning);
        ReflectionUtils.setField(
                MEMBERS.lifecycle, executor, BeanUtils.instantiateClass(MEMBERS.newLifecycle, pinning));
        return true;
    }

    /** The executor remembers the original, to cancel it at shutdown. */
    @SuppressWarnings("unchecked")
    Runnable decorate(Runnable task) {
        Runnable decorated = ReflectionUtils.getField(members.decorator, executor) instanceof TaskDecorator decorator
                ? decorator.decorate(task)
                : task;
        if (decorated != task) {
            ((Map<Runnable, Object>) requireNonNull(ReflectionUtils.getField(members.originals, executor)))
                    .put(decorated, task);
        }
        return decorated;
    }

    void beforeExecute(Thread thread, Runnable task) {
        ReflectionUtils.invokeMethod(members.beforeExecute, executor, thread, task);
    }

    void afterExecute(Runnable task, @Nullable Throwable failure) {
        ReflectionUtils.invokeMethod(members.afterExecute, executor, task, failure);
    }

    private record Members(
            Field pool,
            Field decorator,
            Field originals,
            Field service,
            Field lifecycle,
            Constructor<?> newLifecycle,
            Method beforeExecute,
            Method afterExecute) {

        static @Nullable Members find() {
            Class<?> type = ThreadPoolTaskExecutor.class;
            Class<?> base = ExecutorConfigurationSupport.class;
            try {
                Field lifecycle = open(base.getDeclaredField("lifecycleDelegate"));
                return new Members(
                        open(type.getDeclaredField("threadPoolExecutor")),
                        open(type.getDeclaredField("taskDecorator")),
                        open(type.getDeclaredField("decoratedTaskMap")),
                        open(base.getDeclaredField("executor")),
                        lifecycle,
                        lifecycle.getType().getDeclaredConstructor(ExecutorService.class),
                        open(base.getDeclaredMethod("beforeExecute", Thread.class, Runnable.class)),
                        open(base.getDeclaredMethod("afterExecute", Runnable.class, Throwable.class)));
            } catch (ReflectiveOperationException e) {
                LogFactory.getLog(PoolOwner.class)
                        .warn(
                                "In this version of Spring a task has to be wrapped to keep its generation, so a pool's"
                                        + " queue and rejection policy see the wrapper. Use a version that the starter supports.");
                return null;
            }
        }

        private static <T extends AccessibleObject> T open(T member) {
            member.setAccessible(true);
            return member;
        }
    }
}
