package dev.rcu.spring.reader;

import dev.rcu.ReadSection;
import dev.rcu.spring.build.Builder;
import dev.rcu.spring.proxy.Proxies;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import dev.rcu.spring.section.Preview;
import dev.rcu.spring.section.ThreadViews;
import java.lang.StackWalker.StackFrame;
import java.util.concurrent.Future;
import java.util.concurrent.RunnableScheduledFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.core.task.TaskDecorator;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.concurrent.SimpleAsyncTaskScheduler;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

/**
 * Has Spring's schedulers carry no pin, since a schedule may last for good, but a candidate's {@link Preview}. What a
 * protected bean schedules while it is created ends with that instance: such a bean counts on the scheduler's shutdown.
 */
public final class TaskSchedulers implements BeanPostProcessor {

    private static final StackWalker STACK = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    /** Spring follows a trigger by scheduling each run from the one before. */
    private static final String RESCHEDULER = "org.springframework.scheduling.concurrent.ReschedulingRunnable";

    private final Builder builder;
    private final Generations generations;
    private final ThreadViews views;

    @SuppressWarnings("ThreadLocalUsage") // one per application
    private final ThreadLocal<@Nullable Owner> running = new ThreadLocal<>();

    public TaskSchedulers(Builder builder) {
        this.builder = builder;
        this.generations = builder.generations();
        this.views = generations.views();
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String beanName) {
        if ((bean instanceof ThreadPoolTaskScheduler || bean instanceof SimpleAsyncTaskScheduler)
                && !Proxies.isProxy(bean)
                && !AopUtils.isAopProxy(bean)) {
            // A pool with a decorator can no longer find a cancelled task in its queue.
            boolean wanted = generations.protectsAnything() && !removesOnCancel(bean);
            Decorators.install(bean, own -> own != null || wanted ? task -> decorate(own, task) : null);
        }
        return bean;
    }

    private static boolean removesOnCancel(Object scheduler) {
        try {
            return scheduler instanceof ThreadPoolTaskScheduler pool
                    && pool.getScheduledThreadPoolExecutor().getRemoveOnCancelPolicy();
        } catch (IllegalStateException ofAnotherKind) {
            return true;
        }
    }

    private Runnable decorate(@Nullable TaskDecorator own, Runnable task) {
        Preview preview = views.preview();
        Owner owner = owner(preview);
        // A task that runs once may be a loop, and so gets no section.
        boolean recurs = owner != null
                && ((task instanceof RunnableScheduledFuture<?> future && future.isPeriodic()) || isRunOfATrigger());
        return Decorators.apply(own, () -> {
            views.leavePreview();
            // The user's decorator may have brought a pin along, through Micrometer's snapshots.
            try (ReadSection none = views.outside();
                    ReadSection previewing = preview == null ? null : preview.enter()) {
                if (owner == null) {
                    task.run();
                } else {
                    runFor(owner, task, recurs);
                }
            }
        });
    }

    private @Nullable Owner owner(@Nullable Preview preview) {
        String name = builder.beanInCreation();
        ProtectedBean bean = name == null ? null : generations.bean(name);
        if (bean != null) {
            // Not what an ordinary bean schedules because this one has called it: that may be meant for everybody.
            boolean own = STACK.walk(frames -> frames.map(StackFrame::getDeclaringClass)
                    .dropWhile(TaskSchedulers::isScheduling)
                    .limit(1)
                    .anyMatch(caller -> bean.type().isAssignableFrom(caller) || caller.isAssignableFrom(bean.type())));
            return own ? new Owner(bean.index, views.visibleNumber(), preview) : null;
        }
        Owner owner = running.get();
        return owner != null && isRunOfATrigger() ? owner : null;
    }

    private static boolean isRunOfATrigger() {
        return STACK.walk(frames -> frames.map(StackFrame::getDeclaringClass)
                .takeWhile(TaskSchedulers::isScheduling)
                .anyMatch(caller -> caller.getName().equals(RESCHEDULER)));
    }

    private static boolean isScheduling(Class<?> type) {
        return type.isNestmateOf(TaskSchedulers.class)
                || type.isNestmateOf(Decorators.class)
                || TaskScheduler.class.isAssignableFrom(type)
                || type.getName().startsWith("java.")
                || type.getName().startsWith("org.springframework.");
    }

    private void runFor(Owner owner, Runnable task, boolean recurs) {
        // An instance on trial keeps the jobs that it has scheduled itself, since it may need them in order to serve.
        boolean tried = views.isOnTrial(owner.generation);
        try (ReadSection section = !recurs ? null : tried ? views.readOnTrial(() -> "a scheduled job") : views.read()) {
            if ((tried && !recurs) || isCurrent(owner)) {
                running.set(owner);
                task.run();
            } else if (!tried && views.isOnTrial(owner.generation)) {
                runFor(owner, task, recurs);
            } else if (task instanceof Future<?> future) {
                future.cancel(false);
            }
        } finally {
            running.remove();
        }
    }

    private boolean isCurrent(Owner owner) {
        // Its own generation is not asked, since that may still be creating it.
        return (owner.preview == null || !owner.preview.isDiscarded())
                && (views.visibleNumber() == owner.generation
                        || views.visible().instance(owner.index).builtFor == owner.generation);
    }

    /** An instance that has yet to be finished, as its bean and the generation that it is built for. */
    private record Owner(
            int index, long generation, @Nullable Preview preview) {}
}
