package dev.rcu.spring.integration.reactor;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rcu.ReadSection;
import dev.rcu.spring.section.Pin;
import dev.rcu.spring.section.Preview;
import dev.rcu.spring.section.ThreadViews;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.CorePublisher;
import reactor.core.CoreSubscriber;
import reactor.core.Fuseable;
import reactor.core.Scannable;
import reactor.core.publisher.ConnectableFlux;
import reactor.core.publisher.Flux;
import reactor.core.publisher.FluxOperator;
import reactor.core.publisher.GroupedFlux;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoOperator;
import reactor.core.publisher.Operators;
import reactor.core.scheduler.Schedulers;

/**
 * Has a pipeline follow its subscriber's pin from thread to thread. Reactor's automatic context propagation would do
 * that, but for every thread-local in the JVM, and so change who a shared job runs as.
 *
 * <p>The hooks are JVM-wide, so each hands back what it was given unless its thread is in a section of this application.
 * They also stand aside where the application has turned automatic propagation on, since Micrometer's snapshots then do
 * their work.
 */
final class ReactorHooks {

    private final ThreadViews views;

    private ReactorHooks(ThreadViews views) {
        this.views = views;
    }

    static ReactorHooks install(ThreadViews views) {
        ReactorHooks hooks = new ReactorHooks(views);
        Hooks.onEachOperator(views.key(), hooks::followIfInSection);
        Hooks.onLastOperator(views.key(), hooks::followIfInSection);
        Schedulers.onScheduleHook(views.key(), hooks::carry);
        return hooks;
    }

    void remove() {
        Hooks.resetOnEachOperator(views.key());
        Hooks.resetOnLastOperator(views.key());
        Schedulers.resetOnScheduleHook(views.key());
    }

    <T> Mono<T> follow(Mono<T> source) {
        return new FollowingMono<>(source);
    }

    <T> Flux<T> follow(Flux<T> source) {
        return new FollowingFlux<>(source);
    }

    private boolean isNeeded() {
        return views.isInSection() && !Hooks.isAutomaticContextPropagationEnabled();
    }

    private Publisher<Object> followIfInSection(Publisher<Object> publisher) {
        // A constant runs no code and changes no thread.
        if (!isNeeded() || publisher instanceof Fuseable.ScalarCallable || followedBy(publisher) != null) {
            return publisher;
        }
        if (publisher instanceof Mono<Object> mono) {
            return follow(mono);
        }
        // Reactor casts the special kinds back. The next operator on them is followed.
        return publisher instanceof Flux<Object> flux
                        && !(flux instanceof ConnectableFlux || flux instanceof GroupedFlux)
                ? follow(flux)
                : publisher;
    }

    private Runnable carry(Runnable task) {
        // Under automatic propagation too: on a Spring executor, unpin() would else take the request for a mere task.
        Pin pin = views.isInSection() ? views.currentPin() : null;
        Preview preview = views.preview();
        if (pin == null && preview == null) {
            return task;
        }
        return () -> {
            try (ReadSection visit =
                    pin != null ? pin.visit() : requireNonNull(preview).enter()) {
                task.run();
            }
        };
    }

    /** The context comes first, because the subscribing thread may be in the middle of somebody else's request. */
    private <T> void subscribe(CorePublisher<? extends T> source, CoreSubscriber<? super T> subscriber) {
        Pin inContext = subscriber.currentContext().getOrDefault(views.key(), null);
        Pin pin = inContext != null ? inContext : views.currentPin();
        if (pin == null || Hooks.isAutomaticContextPropagationEnabled()) {
            source.subscribe(subscriber);
            return;
        }
        try (ReadSection visit = pin.visit()) {
            subscribeStepwise(
                    source, new PinnedSubscriber<>(subscriber, pin, inContext == null ? views.key() : null), pin);
        }
    }

    /** Puts a {@link PinnedSubscriber} above each operator of the chain that ends in {@code last}. */
    @SuppressWarnings("unchecked") // each operator answers with a subscriber of its source's type
    private void subscribeStepwise(CorePublisher<?> last, PinnedSubscriber<?> first, Pin pin) {
        CorePublisher<Object> publisher = (CorePublisher<Object>) last;
        PinnedSubscriber<Object> subscriber = (PinnedSubscriber<Object>) first;
        try {
            while (!isShared(publisher)) {
                CorePublisher<?> source = OperatorChains.sourceOf(publisher);
                if (source == null) {
                    publisher.subscribe(subscriber);
                    return;
                }
                CoreSubscriber<?> next = OperatorChains.subscriberOf(publisher, subscriber);
                if (next == null) {
                    return;
                }
                subscriber = new PinnedSubscriber<>((CoreSubscriber<Object>) next, pin, null);
                publisher = (CorePublisher<Object>) requireNonNullElse(followedBy(source), source);
            }
            subscriber.subscribeToShared(publisher);
        } catch (Throwable failure) {
            Operators.reportThrowInSubscribe(subscriber, failure);
        }
    }

    /** If the request has assembled the shared part itself, that finds the pin in the context. */
    private static boolean isShared(CorePublisher<?> publisher) {
        return publisher instanceof ConnectableFlux
                || (publisher instanceof Scannable operator
                        && operator.scanUnsafe(Scannable.Attr.PARENT) instanceof ConnectableFlux);
    }

    /** What {@code publisher} wraps, if it is one of this application's wrappers. */
    private @Nullable CorePublisher<?> followedBy(Publisher<?> publisher) {
        return publisher instanceof Following following && following.hooks() == this ? following.followed() : null;
    }

    private interface Following {

        ReactorHooks hooks();

        CorePublisher<?> followed();
    }

    private final class FollowingMono<T> extends MonoOperator<T, T> implements Following {

        FollowingMono(Mono<T> source) {
            super(source);
        }

        @Override
        public void subscribe(CoreSubscriber<? super T> subscriber) {
            hooks().subscribe(source, subscriber);
        }

        @Override
        public ReactorHooks hooks() {
            return ReactorHooks.this;
        }

        @Override
        public CorePublisher<?> followed() {
            return source;
        }
    }

    private final class FollowingFlux<T> extends FluxOperator<T, T> implements Following {

        FollowingFlux(Flux<T> source) {
            super(source);
        }

        @Override
        public void subscribe(CoreSubscriber<? super T> subscriber) {
            hooks().subscribe(source, subscriber);
        }

        @Override
        public ReactorHooks hooks() {
            return ReactorHooks.this;
        }

        @Override
        public CorePublisher<?> followed() {
            return source;
        }
    }
}
