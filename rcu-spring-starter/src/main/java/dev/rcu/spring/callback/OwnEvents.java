package dev.rcu.spring.callback;

import dev.rcu.spring.RcuReloadEvent;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Succession;
import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.generation.Life;
import dev.rcu.spring.generation.View;
import dev.rcu.spring.publish.ProtectedBean;
import dev.rcu.spring.section.ThreadViews;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.ApplicationArguments;
import org.springframework.boot.availability.AvailabilityChangeEvent;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.event.ContextRefreshedEvent;

/**
 * The application's own events that a protected bean heard during the start. One may be work to do once as well as
 * preparation, so it is not replayed. A new instance that has not heard it from another rebuilt bean is reported.
 */
final class OwnEvents implements ApplicationListener<ApplicationEvent> {

    private final ThreadViews views;
    private final ConfigurableApplicationContext context;
    private final Map<Life, Set<String>> heard = Collections.synchronizedMap(new WeakHashMap<>());

    /** Until the start has ended. What other threads publish meanwhile is ordinary work. */
    private volatile @Nullable Thread starting;

    OwnEvents(ThreadViews views, ConfigurableApplicationContext context) {
        this.views = views;
        this.context = context;
    }

    /** Call this on the thread that starts the application. */
    void watchTheStart() {
        if (starting == null) {
            starting = Thread.currentThread();
            context.addApplicationListener(this);
        }
    }

    @Override
    public void onApplicationEvent(ApplicationEvent event) {
        boolean ready =
                event instanceof AvailabilityChangeEvent<?> change && change.getState() instanceof ReadinessState;
        if (ready || (event instanceof ContextRefreshedEvent && !isStartedByBoot())) {
            starting = null;
            context.removeApplicationListener(this);
        }
    }

    private boolean isStartedByBoot() {
        return context.getBeanNamesForType(ApplicationArguments.class, false, false).length > 0;
    }

    void note(ProtectedBean bean, ApplicationEvent event) {
        View view = views.visible();
        if (!(view instanceof Generation) || Thread.currentThread().equals(starting)) {
            Class<?> kind = (event instanceof PayloadApplicationEvent<?> plain ? plain.getPayload() : event).getClass();
            if (!kind.getName().startsWith("org.springframework.") && kind != RcuReloadEvent.class) {
                Instance hearer = view.instance(bean.index);
                if (view instanceof Generation || hearer.life.isNew()) {
                    heardBy(hearer).add(kind.getSimpleName());
                }
            }
        }
    }

    private Set<String> heardBy(Instance instance) {
        return heard.computeIfAbsent(instance.life, life -> new ConcurrentSkipListSet<>());
    }

    void reportMissed(Succession succession, Candidate candidate) {
        Set<String> missed = new TreeSet<>(heardBy(succession.previous()));
        missed.removeAll(heardBy(succession.next()));
        if (!missed.isEmpty()) {
            // So that the next reload says it too.
            heardBy(succession.next()).addAll(missed);
            candidate.warn(
                    succession,
                    "it heard " + String.join(" and ", missed) + " while the application started, and the new instance"
                            + " has not; if that prepares the bean, do it on ApplicationReadyEvent instead");
        }
    }
}
