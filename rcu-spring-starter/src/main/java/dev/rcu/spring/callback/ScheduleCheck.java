package dev.rcu.spring.callback;

import java.lang.reflect.Method;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.beans.factory.config.EmbeddedValueResolver;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.annotation.ScheduledAnnotationBeanPostProcessor;
import org.springframework.scheduling.config.IntervalTask;
import org.springframework.scheduling.config.ScheduledTask;
import org.springframework.scheduling.config.TaskSchedulerRouter;
import org.springframework.util.Assert;
import org.springframework.util.StringUtils;

/**
 * Reads an instance's {@code @Scheduled} annotations as Spring does, but has no scheduler. So a bad schedule rejects the
 * reload and its keys are noted, and yet a candidate schedules nothing.
 */
final class ScheduleCheck extends ScheduledAnnotationBeanPostProcessor {

    private final EmbeddedValueResolver values;
    private final Router router = new Router();
    private final boolean schedulersExist;

    ScheduleCheck(ConfigurableBeanFactory beanFactory, boolean schedulersExist) {
        this.values = new EmbeddedValueResolver(beanFactory);
        this.schedulersExist = schedulersExist;
        setEmbeddedValueResolver(values);
        router.setBeanFactory(beanFactory);
    }

    /** Adds what only a scheduler would have found. */
    @Override
    protected void processScheduled(Scheduled scheduled, Method method, Object bean) {
        super.processScheduled(scheduled, method, bean);
        String qualifier = values.resolveStringValue(scheduled.scheduler());
        if (schedulersExist && StringUtils.hasLength(qualifier)) {
            router.require(qualifier);
        }
        for (ScheduledTask each : getScheduledTasks()) {
            Assert.isTrue(
                    !(each.getTask() instanceof IntervalTask task)
                            || task.getIntervalDuration().toNanos() > 0,
                    () -> "The interval of @Scheduled method '" + method.getName() + "' must be greater than 0");
        }
    }

    private static final class Router extends TaskSchedulerRouter {

        void require(String qualifier) {
            determineQualifiedScheduler(qualifier);
        }
    }
}
