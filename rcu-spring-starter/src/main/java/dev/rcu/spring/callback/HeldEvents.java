package dev.rcu.spring.callback;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.rcu.spring.build.Builder;
import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.generation.Errand;
import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.generation.View;
import dev.rcu.spring.section.ThreadViews;
import dev.rcu.spring.source.Snapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ApplicationEventMulticaster;
import org.springframework.context.event.SimpleApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.ResolvableType;

/**
 * The events that a candidate publishes. Its own new instances hear them once all are built. The other listeners hear them
 * when it is live, or never.
 */
final class HeldEvents implements Callback {

    private final Builder builder;
    private final ThreadViews views;
    private final BeanFactory beanFactory;

    /** By candidate, since one that has timed out may overlap the next. */
    private final Map<Snapshot, Outbox> outboxes = new ConcurrentHashMap<>();

    HeldEvents(Builder builder, BeanFactory beanFactory) {
        this.builder = builder;
        this.views = builder.generations().views();
        this.beanFactory = beanFactory;
    }

    /** Returns whether the event is a candidate's, and so must go no further now. */
    boolean hold(ApplicationEvent event, @Nullable ResolvableType type) {
        View view = views.visible();
        boolean serving = view instanceof Generation generation && generation.isTried();
        if (serving || (view.number() <= views.newestNumber() && outboxes.isEmpty())) {
            return false;
        }
        Outbox outbox = outboxes.get(view.snapshot());
        if (outbox == null) {
            // A call that the work of a discarded candidate had begun.
            return view.number() > views.newestNumber() && !builder.isBuildingOnThisThread();
        }
        if (outbox.published || view.snapshot() == views.newest().snapshot()) {
            return false;
        }
        Letter letter = new Letter(event, type != null ? type : ResolvableType.forInstance(event));
        List<Listener> insiders = outbox.add(letter);
        if (insiders == null) {
            return false;
        }
        insiders.forEach(letter::showTo);
        return true;
    }

    @Override
    public void begin(Candidate candidate) {
        outboxes.put(candidate.snapshot(), new Outbox());
    }

    /** Not sooner, because asking for a listener that has yet to be built would build it inside the publisher. */
    @Override
    public void inspect(Candidate candidate) {
        List<Listener> insiders = listeners().ofNewInstances(candidate);
        for (Letter letter : outboxOf(candidate).openTo(insiders)) {
            insiders.forEach(listener -> candidate.check(listener.bean().name(), () -> letter.showTo(listener)));
        }
    }

    /** Here, so that the events follow what makes the candidate live, such as emptying the caches. */
    @Override
    public void replay(Candidate candidate) {
        Outbox outbox = outboxOf(candidate);
        candidate.whenLive(() -> {
            for (Letter letter : outbox.takeAll()) {
                Errand.attempt("A listener for an event of a rebuilt bean", () -> send(letter));
            }
        });
    }

    private void send(Letter letter) {
        listeners().passOver(letter.heardBy, letter.event);
        beanFactory
                .getBean(
                        AbstractApplicationContext.APPLICATION_EVENT_MULTICASTER_BEAN_NAME,
                        ApplicationEventMulticaster.class)
                .multicastEvent(letter.event, letter.type);
    }

    @Override
    public void end(Candidate candidate) {
        outboxes.remove(candidate.snapshot());
    }

    private Outbox outboxOf(Candidate candidate) {
        return requireNonNull(outboxes.get(candidate.snapshot()));
    }

    private ProtectedListeners listeners() {
        return beanFactory.getBean(ProtectedListeners.class);
    }

    private final class Letter {

        final ApplicationEvent event;
        final ResolvableType type;
        final List<Listener> heardBy = new CopyOnWriteArrayList<>();

        Letter(ApplicationEvent event, ResolvableType type) {
            this.event = event;
            this.type = type;
        }

        void showTo(Listener listener) {
            // Spring's rules for who hears what, with their allowance for lambdas.
            SimpleApplicationEventMulticaster one = new SimpleApplicationEventMulticaster() {
                @Override
                protected void invokeListener(ApplicationListener<?> matching, ApplicationEvent same) {
                    heardBy.add(listener);
                    ApplicationListener<ApplicationEvent> aside =
                            it -> listeners().deliverAside(listener, it);
                    super.invokeListener(aside, same);
                }
            };
            one.addApplicationListener(listener);
            one.multicastEvent(event, type);
        }
    }

    /** Only a candidate's own threads take its lock. */
    private static final class Outbox {

        @GuardedBy("this")
        private final List<Letter> letters = new ArrayList<>();

        @GuardedBy("this")
        private List<Listener> insiders = List.of();

        /** Written under the lock. */
        volatile boolean published;

        /** Returns who is to hear it now, or null if there is no more need to hold it. */
        synchronized @Nullable List<Listener> add(Letter letter) {
            if (published) {
                return null;
            }
            letters.add(letter);
            return insiders;
        }

        /** Returns what they have missed. */
        synchronized List<Letter> openTo(List<Listener> listeners) {
            insiders = listeners;
            return List.copyOf(letters);
        }

        synchronized List<Letter> takeAll() {
            published = true;
            return List.copyOf(letters);
        }
    }
}
