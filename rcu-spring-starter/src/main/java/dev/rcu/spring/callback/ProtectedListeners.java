package dev.rcu.spring.callback;

import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.rcu.ReadSection;
import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Succession;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.generation.Life;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import dev.rcu.spring.section.ThreadViews;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ApplicationEventMulticaster;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.GenericApplicationListener;
import org.springframework.context.event.GenericApplicationListenerAdapter;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.OrderUtils;

/**
 * Sends events to the current instance of each protected listener. A rebuilt instance first hears the start-up events that
 * its bean has heard, in their order, and one that is retired hears a {@link ContextClosedEvent}.
 */
public final class ProtectedListeners implements SmartInitializingSingleton, Callback {

    private final Generations generations;
    private final ThreadViews views;
    private final ConfigurableApplicationContext context;
    private final OwnEvents ownEvents;
    private final List<Listener> listeners = new CopyOnWriteArrayList<>();

    /** By listener and subject, oldest first. */
    @GuardedBy("this")
    private final Map<Object, Delivery> startUp = new LinkedHashMap<>();

    /** What a new instance heard before it was live, and is now on its way to everybody. */
    private final Queue<Heard> heardAside = new ConcurrentLinkedQueue<>();

    public ProtectedListeners(Generations generations, ConfigurableApplicationContext context) {
        this.generations = generations;
        this.views = generations.views();
        this.context = context;
        this.ownEvents = new OwnEvents(views, context);
    }

    /** Spring registers such a bean by name, and would forget the name as soon as any instance of it is destroyed. */
    @Override
    public void afterSingletonsInstantiated() {
        ApplicationEventMulticaster multicaster = context.getBean(
                AbstractApplicationContext.APPLICATION_EVENT_MULTICASTER_BEAN_NAME, ApplicationEventMulticaster.class);
        for (ProtectedBean bean : generations.beans()) {
            Instance first = views.newest().instance(bean.index);
            if (first.bean instanceof ApplicationListener) {
                multicaster.removeApplicationListenerBean(bean.name());
                Forwarder forwarder = new Forwarder(bean, first.bean);
                add(forwarder);
                context.addApplicationListener(forwarder);
            }
        }
    }

    void add(Listener listener) {
        listeners.add(listener);
        ownEvents.watchTheStart();
        closeAtFarewell(views.newest().instance(listener.bean().index));
    }

    /** The listeners of a candidate's own instances, in their order. */
    List<Listener> ofNewInstances(Candidate candidate) {
        return candidate.successions().stream()
                .map(Succession::next)
                .filter(next -> next.life.isNew())
                .flatMap(next -> listenersOf(next).stream())
                .sorted(Comparator.comparingInt(Listener::getOrder))
                .toList();
    }

    /** Within a candidate, which leaves no trace in the record of the start-up. */
    void deliverAside(Listener listener, ApplicationEvent event) {
        ownEvents.note(listener.bean(), event);
        listener.hear(event);
    }

    /** Spares these listeners the next delivery of an event, on whichever thread it comes. */
    void passOver(List<Listener> heardBy, ApplicationEvent event) {
        heardBy.forEach(listener -> heardAside.add(new Heard(listener, event)));
    }

    void deliver(Listener listener, ApplicationEvent event) {
        // Noted before the section opens, and looked at again after a publication: one of the two finds the new
        // instance.
        Optional<Delivery> noted =
                StartUpEvents.subjectOf(event, context).map(subject -> note(listener, subject, event));
        if (!heardAside.isEmpty() && heardAside.remove(new Heard(listener, event))) {
            noted.ifPresent(delivery -> delivery.heardBy.add(views.newest().instance(listener.bean().index).life));
            return;
        }
        // Shown, so that what a start-up event begins gets no pin, as when it is replayed.
        try (ReadSection section = views.read();
                ReadSection preparing = noted.isPresent() ? views.show(views.visible()) : null) {
            noted.ifPresentOrElse(this::deliverOnce, () -> {
                ownEvents.note(listener.bean(), event);
                listener.hear(event);
            });
        }
    }

    private synchronized Delivery note(Listener listener, Object subject, ApplicationEvent event) {
        Object key = List.of(listener, subject);
        Delivery delivery = new Delivery(listener, event);
        startUp.remove(key);
        startUp.put(key, delivery);
        return delivery;
    }

    private synchronized List<Delivery> startUpSoFar() {
        return List.copyOf(startUp.values());
    }

    private void deliverOnce(Delivery delivery) {
        Instance instance = views.visible().instance(delivery.listener.bean().index);
        if (delivery.heardBy.add(instance.life)) {
            delivery.listener.hear(delivery.event);
        }
    }

    @Override
    public void inspect(Candidate candidate) {
        for (Succession succession : candidate.successions()) {
            if (succession.next().bean instanceof ApplicationListener
                    && listenersOf(succession.next()).stream().noneMatch(Forwarder.class::isInstance)) {
                candidate.warn(
                        succession,
                        "it is an ApplicationListener, which the first instance was not, so it hears nothing until a restart");
            }
        }
    }

    @Override
    public void replay(Candidate candidate) {
        List<Instance> fresh = candidate.successions().stream()
                .map(Succession::next)
                .filter(next -> next.life.isNew() && !listenersOf(next).isEmpty())
                .toList();
        if (!fresh.isEmpty()) {
            fresh.forEach(this::closeAtFarewell);
            for (Delivery delivery : startUpOf(fresh)) {
                candidate.check(delivery.listener.bean().name(), () -> deliverOnce(delivery));
            }
            candidate.successions().forEach(succession -> ownEvents.reportMissed(succession, candidate));
            // The application may still be starting.
            candidate.whenLive(() -> startUpOf(fresh).forEach(this::deliverOnce));
        }
    }

    private List<Delivery> startUpOf(List<Instance> instances) {
        return startUpSoFar().stream()
                .filter(delivery -> instances.stream().anyMatch(next -> next.index == delivery.listener.bean().index))
                .toList();
    }

    private void closeAtFarewell(Instance instance) {
        if (!instance.life.isBorrowed() && instance.life.claim(ContextClosedEvent.class)) {
            instance.life.onFarewell(() -> {
                ContextClosedEvent event = new ContextClosedEvent(context);
                listenersOf(instance).stream()
                        .filter(listener -> listener.supportsEventType(ContextClosedEvent.class)
                                && listener.supportsSourceType(context.getClass()))
                        .forEach(listener -> listener.hear(event));
            });
        }
    }

    private List<Listener> listenersOf(Instance instance) {
        return listeners.stream()
                .filter(listener -> listener.bean().index == instance.index)
                .sorted(Comparator.comparingInt(Listener::getOrder))
                .toList();
    }

    private record Heard(Listener listener, ApplicationEvent event) {}

    private static final class Delivery {

        final Listener listener;
        final ApplicationEvent event;

        /** Weakly, since a delivery lasts as long as the application. */
        final Set<Life> heardBy = Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

        Delivery(Listener listener, ApplicationEvent event) {
            this.listener = listener;
            this.event = event;
        }
    }

    private final class Forwarder implements Listener {

        private final ProtectedBean bean;
        private final ResolvableType declaredEvent;
        private final int order;

        Forwarder(ProtectedBean bean, Object first) {
            this.bean = bean;
            this.declaredEvent = context.getBeanFactory()
                    .getMergedBeanDefinition(bean.name())
                    .getResolvableType()
                    .as(ApplicationListener.class)
                    .getGeneric();
            this.order = requireNonNullElse(
                    OrderUtils.getOrder(AopUtils.getTargetClass(first)),
                    current().map(GenericApplicationListener::getOrder).orElse(LOWEST_PRECEDENCE));
        }

        private Optional<GenericApplicationListener> current() {
            return bean.instance() instanceof ApplicationListener<?> listener
                    ? Optional.of(new GenericApplicationListenerAdapter(listener))
                    : Optional.empty();
        }

        @Override
        public ProtectedBean bean() {
            return bean;
        }

        @Override
        public boolean supportsEventType(ResolvableType eventType) {
            return (declaredEvent.resolve() == null || declaredEvent.isAssignableFrom(eventType))
                    && current().filter(it -> it.supportsEventType(eventType)).isPresent();
        }

        @Override
        public boolean supportsSourceType(@Nullable Class<?> sourceType) {
            return current().filter(it -> it.supportsSourceType(sourceType)).isPresent();
        }

        @Override
        public void onApplicationEvent(ApplicationEvent event) {
            deliver(this, event);
        }

        @Override
        public void hear(ApplicationEvent event) {
            current().ifPresent(listener -> listener.onApplicationEvent(event));
        }

        @Override
        public int getOrder() {
            return order;
        }
    }
}
