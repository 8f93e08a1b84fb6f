package dev.rcu.spring.callback;

import dev.rcu.spring.build.Builder;
import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Succession;
import dev.rcu.spring.proxy.Proxies;
import dev.rcu.spring.publish.Generations;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.context.event.ApplicationContextEvent;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.annotation.ScheduledAnnotationBeanPostProcessor;

/**
 * Spring's {@code @Scheduled} support, made to give each run a section, and to run only the current instance of a
 * protected bean. A new instance's schedule begins when it is published, and goes on from the old one's unless it has changed.
 */
public final class GenerationScheduling extends ScheduledAnnotationBeanPostProcessor implements Callback {

    private final Builder builder;
    private final Generations generations;
    private final DefaultListableBeanFactory beanFactory;
    private final SectionRegistrar registrar;
    private final Map<String, Timetable> timetables = new ConcurrentHashMap<>();

    private volatile @Nullable ApplicationContext context;

    private GenerationScheduling(Builder builder, DefaultListableBeanFactory beanFactory, SectionRegistrar registrar) {
        super(registrar);
        this.builder = builder;
        this.generations = builder.generations();
        this.beanFactory = beanFactory;
        this.registrar = registrar;
    }

    /** Takes the place of Spring's post-processor, if the application has enabled scheduling. */
    public static void install(DefaultListableBeanFactory beanFactory, Builder builder) {
        // Its bean name differs between Spring 6 and 7.
        for (String name : beanFactory.getBeanDefinitionNames()) {
            if (name.endsWith(".internalScheduledAnnotationProcessor")
                    && beanFactory.getBeanDefinition(name) instanceof AbstractBeanDefinition definition) {
                definition.setInstanceSupplier(() -> new GenerationScheduling(
                        builder,
                        beanFactory,
                        new SectionRegistrar(builder.generations().views())));
                beanFactory.clearMetadataCache();
            }
        }
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String beanName) {
        if (!generations.isProtected(beanName)) {
            return super.postProcessAfterInitialization(bean, beanName);
        }
        if (Proxies.isProxy(bean)) {
            return bean;
        }
        long generation = generations.views().visibleNumber();
        new ScheduleCheck(beanFactory, registrar.getScheduler() != null).postProcessAfterInitialization(bean, beanName);
        builder.whenLive(() -> {
            timetables
                    .computeIfAbsent(beanName, name -> new Timetable(generations.views()))
                    .begin(bean, () -> generations.builtFor(beanName) == generation, () -> cancel(bean, beanName));
            super.postProcessAfterInitialization(bean, beanName);
        });
        return bean;
    }

    @Override
    protected void processScheduled(Scheduled scheduled, Method method, Object bean) {
        Runnable schedule = () -> super.processScheduled(scheduled, method, bean);
        timetables.values().stream()
                .flatMap(timetable -> timetable.termOf(bean).stream())
                .findFirst()
                .ifPresentOrElse(
                        term -> term.whenFree(method.getName(), runs -> registrar.runThrough(runs, schedule)),
                        schedule);
    }

    @Override
    public void inspect(Candidate candidate) {
        for (Succession succession : candidate.successions()) {
            Timetable timetable = timetables.get(succession.name());
            if (timetable != null && succession.next().life.isNew()) {
                timetable
                        .spent()
                        .forEach(
                                method -> candidate.warn(
                                        succession,
                                        "its one-time task " + method
                                                + "() has run, and a new instance does not run it again;"
                                                + " if that prepares the bean, do it in an @EventListener for ApplicationReadyEvent"));
            }
        }
    }

    @Override
    public void setApplicationContext(ApplicationContext context) {
        super.setApplicationContext(context);
        this.context = context;
    }

    @Override
    public void onApplicationEvent(ApplicationContextEvent event) {
        // A schedule that waits for an old instance's run must not begin during the shutdown.
        if (event instanceof ContextClosedEvent && event.getApplicationContext().equals(context)) {
            timetables.values().forEach(Timetable::close);
        }
        super.onApplicationEvent(event);
    }

    /** Depending on its version, Spring files the tasks under an advised bean or under its target. */
    private void cancel(Object bean, String beanName) {
        for (Object layer = bean; layer != null; layer = AopProxyUtils.getSingletonTarget(layer)) {
            postProcessBeforeDestruction(layer, beanName);
        }
    }
}
