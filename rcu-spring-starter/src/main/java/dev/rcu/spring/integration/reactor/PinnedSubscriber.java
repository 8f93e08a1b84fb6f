package dev.rcu.spring.integration.reactor;

import dev.rcu.ReadSection;
import dev.rcu.spring.section.Pin;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.CorePublisher;
import reactor.core.CoreSubscriber;
import reactor.core.Fuseable;
import reactor.core.Scannable;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/**
 * Stands between two operators, and passes each signal on inside a pin. It is a queue only because a fuseable operator
 * expects one: it declines fusion, which would let values past it.
 */
final class PinnedSubscriber<T> implements CoreSubscriber<T>, Fuseable.QueueSubscription<T>, Scannable {

    private final CoreSubscriber<? super T> downstream;
    private final Pin pin;
    private final @Nullable Object key;

    /** Plain, as in Reactor's operators: {@code onSubscribe} happens before all that reads it. */
    private Subscription upstream = Operators.emptySubscription();

    /** Set before it subscribes. */
    private boolean belowSharedSource;

    private volatile boolean cancelled;

    /** @param key under which to add the pin to the context, unless that has it already */
    PinnedSubscriber(CoreSubscriber<? super T> downstream, Pin pin, @Nullable Object key) {
        this.downstream = downstream;
        this.pin = pin;
        this.key = key;
    }

    /** Neither the subscription nor its demand may take the pin along into a job that others share. */
    void subscribeToShared(CorePublisher<T> source) {
        belowSharedSource = true;
        try (ReadSection none = pin.stepOut()) {
            source.subscribe(this);
        }
    }

    /** Not cached: a shared source takes its context from whoever subscribes to it now. */
    @Override
    public Context currentContext() {
        Context context = downstream.currentContext();
        return key == null ? context : context.put(key, pin);
    }

    @Override
    public void onSubscribe(Subscription subscription) {
        upstream = subscription;
        try (ReadSection visit = pin.visit()) {
            downstream.onSubscribe(this);
        }
    }

    @Override
    public void onNext(T value) {
        // What a cancelled request still has under way finishes on its generation. Anything else that emits after the
        // request's end is a job of its own, which may never give this thread back.
        if (!cancelled) {
            pin.endVisitIfDeserted();
        }
        try (ReadSection visit = pin.visit()) {
            downstream.onNext(value);
        }
    }

    @Override
    public void onError(Throwable failure) {
        try (ReadSection visit = pin.visit()) {
            downstream.onError(failure);
        }
    }

    @Override
    public void onComplete() {
        try (ReadSection visit = pin.visit()) {
            downstream.onComplete();
        }
    }

    @Override
    public void request(long count) {
        try (ReadSection visit = belowSharedSource ? pin.stepOut() : pin.visit()) {
            upstream.request(count);
        }
    }

    @Override
    public void cancel() {
        cancelled = true;
        try (ReadSection visit = pin.visit()) {
            upstream.cancel();
        }
    }

    @Override
    @SuppressWarnings("rawtypes") // as Reactor declares it
    public @Nullable Object scanUnsafe(Attr attribute) {
        return attribute == Attr.PARENT ? upstream : attribute == Attr.ACTUAL ? downstream : null;
    }

    @Override
    public int requestFusion(int mode) {
        return Fuseable.NONE;
    }

    @Override
    public @Nullable T poll() {
        return null;
    }

    @Override
    public int size() {
        return 0;
    }

    @Override
    public boolean isEmpty() {
        return true;
    }

    @Override
    public void clear() {}
}
