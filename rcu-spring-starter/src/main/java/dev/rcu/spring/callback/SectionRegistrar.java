package dev.rcu.spring.callback;

import dev.rcu.ReadSection;
import dev.rcu.spring.section.ThreadViews;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.SchedulingAwareRunnable;
import org.springframework.scheduling.config.CronTask;
import org.springframework.scheduling.config.FixedDelayTask;
import org.springframework.scheduling.config.FixedRateTask;
import org.springframework.scheduling.config.IntervalTask;
import org.springframework.scheduling.config.OneTimeTask;
import org.springframework.scheduling.config.ScheduledTask;
import org.springframework.scheduling.config.ScheduledTaskRegistrar;
import org.springframework.scheduling.config.Task;
import org.springframework.scheduling.config.TriggerTask;
import org.springframework.scheduling.support.CronTrigger;

/** Makes each run a section, whether its task comes from an annotation or from a {@code SchedulingConfigurer}. */
final class SectionRegistrar extends ScheduledTaskRegistrar {

    private final ThreadViews views;

    /** Those that came before there was a scheduler. Spring brings each again, and knows it by its identity. */
    private final Set<Task> early = ConcurrentHashMap.newKeySet();

    @SuppressWarnings("ThreadLocalUsage") // Spring's methods have no parameter for it
    private final ThreadLocal<@Nullable Runs> runner = new ThreadLocal<>();

    SectionRegistrar(ThreadViews views) {
        this.views = views;
    }

    /** Leaves each run of what {@code registration} schedules, and its section, to {@code runs}. */
    void runThrough(Runs runs, Runnable registration) {
        runner.set(runs);
        try {
            registration.run();
        } finally {
            runner.remove();
        }
    }

    @Override
    public @Nullable ScheduledTask scheduleTriggerTask(TriggerTask task) {
        return super.scheduleTriggerTask(adapt(task, (run, delay) -> new TriggerTask(run, task.getTrigger())));
    }

    @Override
    public @Nullable ScheduledTask scheduleCronTask(CronTask task) {
        return super.scheduleCronTask(adapt(task, (run, delay) -> new CronTask(run, (CronTrigger) task.getTrigger())));
    }

    @Override
    public @Nullable ScheduledTask scheduleFixedRateTask(FixedRateTask task) {
        return super.scheduleFixedRateTask(
                adapt(task, (run, delay) -> new FixedRateTask(run, task.getIntervalDuration(), delay)));
    }

    @Override
    public @Nullable ScheduledTask scheduleFixedDelayTask(FixedDelayTask task) {
        return super.scheduleFixedDelayTask(
                adapt(task, (run, delay) -> new FixedDelayTask(run, task.getIntervalDuration(), delay)));
    }

    @Override
    public @Nullable ScheduledTask scheduleOneTimeTask(OneTimeTask task) {
        return super.scheduleOneTimeTask(adapt(task, OneTimeTask::new));
    }

    private <T extends Task> T adapt(T task, BiFunction<Runnable, Duration, T> copy) {
        if (early.remove(task)) {
            return task;
        }
        Runs runs = runner.get();
        // A lazy scheduler may now be created, and with it beans that have schedules of their own.
        runner.remove();
        T adapted = runs != null
                ? copy.apply(
                        new Run(task.getRunnable(), runs.runner()),
                        runs.rhythm().resume(task))
                : copy.apply(new Run(task.getRunnable(), this::runInSection), initialDelayOf(task));
        // A copy would lose what the application's own kind of task adds.
        T result = adapted.getClass() == task.getClass() ? adapted : task;
        if (getScheduler() == null) {
            early.add(result);
        }
        return result;
    }

    private static Duration initialDelayOf(Task task) {
        if (task instanceof IntervalTask periodic) {
            return periodic.getInitialDelayDuration();
        }
        return task instanceof OneTimeTask once ? once.getInitialDelayDuration() : Duration.ZERO;
    }

    private void runInSection(Runnable task) {
        try (ReadSection section = views.readNewest(() -> "@Scheduled " + task)) {
            task.run();
        }
    }

    /** When a protected bean's task begins, and what does each of its runs. */
    record Runs(Rhythm rhythm, Consumer<Runnable> runner) {}

    private record Run(Runnable task, Consumer<Runnable> runner) implements SchedulingAwareRunnable {

        @Override
        public void run() {
            runner.accept(task);
        }

        @Override
        public @Nullable String getQualifier() {
            return task instanceof SchedulingAwareRunnable aware ? aware.getQualifier() : null;
        }

        @Override
        public String toString() {
            return task.toString();
        }
    }
}
