package dev.rcu.spring.reader;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.generation.Pin;
import dev.rcu.spring.generation.ThreadViews;
import java.util.function.Supplier;
import org.reactivestreams.Publisher;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.util.ClassUtils;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Sections that last from a subscription to its end, on whichever threads its signals come. */
public final class ReactorSections {

    private final ThreadViews views;
    private final Object key;

    public ReactorSections(ThreadViews views, PinAccessor accessor) {
        this.views = views;
        this.key = accessor.key();
    }

    /** Assembles and runs {@code source} on the newest generation. */
    <T> Mono<T> onNewest(Supplier<String> work, Supplier<Mono<T>> source) {
        return Mono.using(
                () -> views.pin(work),
                pin -> Mono.defer(source).contextWrite(context -> context.put(key, pin)),
                Pin::release,
                false);
    }

    /**
     * Puts off a method that returns a {@code Mono} or a {@code Flux} until each subscription, so that it is assembled and
     * run on one generation: its subscriber's or, if that has none, the newest.
     */
    Object onSubscription(ProxyMethodInvocation invocation) {
        Flux<Object> pinned = Flux.using(
                () -> views.hold(() -> ClassUtils.getQualifiedMethodName(invocation.getMethod())),
                pin -> Flux.defer(() -> proceed(invocation)).contextWrite(context -> context.put(key, pin)),
                Pin::drop,
                false);
        return invocation.getMethod().getReturnType() == Mono.class ? pinned.singleOrEmpty() : pinned;
    }

    private static Flux<Object> proceed(ProxyMethodInvocation invocation) {
        try {
            return Flux.from(
                    (Publisher<?>) requireNonNull(invocation.invocableClone().proceed()));
        } catch (Throwable failure) {
            return Flux.error(failure);
        }
    }
}
