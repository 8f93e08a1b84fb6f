package dev.rcu.spring.callback;

import static java.util.Objects.requireNonNullElse;

import dev.rcu.ReadSection;
import dev.rcu.spring.build.Builder;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.section.ThreadViews;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.scheduling.SchedulingAwareRunnable;
import org.springframework.scheduling.annotation.ScheduledAnnotationBeanPostProcessor;

/**
 * Spring's {@code @Scheduled} support, made to give each run a section, and to run only the current instance of a protected bean. A new
 * instance's schedule begins when it is published, as it would at a restart.
 */
public final class GenerationScheduling extends ScheduledAnnotationBeanPostProcessor {

    private final Builder builder;
    private final Generations generations;
    private final Map<String, Object> scheduled = new ConcurrentHashMap<>();

    /** Whether the instance that this thread is registering may run. Spring's method has no parameter for it. */
    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<@Nullable BooleanSupplier> gate = new ThreadLocal<>();

    private GenerationScheduling(Builder builder) {
        this.builder = builder;
        this.generations = builder.generations();
    }

    /** Takes the place of Spring's post-processor, if the application has enabled scheduling. */
    public static void install(DefaultListableBeanFactory beanFactory, Builder builder) {
        // Its bean name differs between Spring 6 and 7.
        for (String name : beanFactory.getBeanDefinitionNames()) {
            if (name.endsWith(".internalScheduledAnnotationProcessor")
                    && beanFactory.getBeanDefinition(name) instanceof AbstractBeanDefinition definition) {
                definition.setInstanceSupplier(() -> new GenerationScheduling(builder));
                beanFactory.clearMetadataCache();
            }
        }
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String beanName) {
        if (!generations.isProtected(beanName)) {
            return super.postProcessAfterInitialization(bean, beanName);
        }
        long generation = generations.views().visibleNumber();
        // A trial, so that a bad schedule rejects the reload, and the keys that it reads are noted.
        register(bean, beanName, () -> false);
        cancel(bean, beanName);
        builder.whenLive(() -> {
            Optional.ofNullable(scheduled.put(beanName, bean)).ifPresent(previous -> cancel(previous, beanName));
            register(bean, beanName, () -> generations.builtFor(beanName) == generation);
        });
        return bean;
    }

    private void register(Object bean, String beanName, BooleanSupplier mayRun) {
        gate.set(mayRun);
        try {
            super.postProcessAfterInitialization(bean, beanName);
        } finally {
            gate.remove();
        }
    }

    /** Depending on its version, Spring files the tasks under an advised bean or under its target. */
    private void cancel(Object bean, String beanName) {
        for (Object layer = bean; layer != null; layer = AopProxyUtils.getSingletonTarget(layer)) {
            postProcessBeforeDestruction(layer, beanName);
        }
    }

    @Override
    protected Runnable createRunnable(Object target, Method method, @Nullable String qualifier) {
        Runnable task = super.createRunnable(target, method, qualifier);
        BooleanSupplier mayRun = gate.get();
        return new Gated(task, requireNonNullElse(mayRun, () -> true), qualifier, generations.views());
    }

    private record Gated(
            Runnable task, BooleanSupplier mayRun, @Nullable String qualifier, ThreadViews views)
            implements SchedulingAwareRunnable {

        @Override
        public void run() {
            try (ReadSection section = views.readNewest(() -> "@Scheduled " + task)) {
                if (mayRun.getAsBoolean()) {
                    task.run();
                }
            }
        }

        @Override
        public @Nullable String getQualifier() {
            return qualifier;
        }

        @Override
        public String toString() {
            return task.toString();
        }
    }
}
