package dev.rcu.spring.integration.reactor;

import static java.util.Objects.requireNonNull;

import dev.rcu.ReadSection;
import dev.rcu.spring.reader.ReactiveCalls;
import dev.rcu.spring.section.Pin;
import dev.rcu.spring.section.ThreadViews;
import java.lang.reflect.Method;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.util.ClassUtils;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

/** Sections that last from a subscription to its end, on whichever threads its signals come. */
public final class ReactorSections implements ReactiveCalls, AutoCloseable {

    private final ThreadViews views;
    private final ReactorHooks hooks;

    public ReactorSections(ThreadViews views) {
        this.views = views;
        this.hooks = ReactorHooks.install(views);
    }

    /** Assembles and runs {@code source} on the newest generation. */
    <T> Mono<T> onNewest(Supplier<String> work, Supplier<Mono<T>> source) {
        return inside(() -> views.pin(work), source);
    }

    /** As above, but inside a pin that it takes over. */
    <T> Mono<T> inside(Callable<Pin> pinning, Supplier<Mono<T>> source) {
        return Mono.using(
                pinning,
                pin -> Mono.defer(() -> hooks.follow(Mono.defer(source)))
                        .contextWrite(context -> context.put(views.key(), pin)),
                Pin::close,
                false);
    }

    @Override
    public boolean supports(Method method) {
        return method.getReturnType() == Mono.class || method.getReturnType() == Flux.class;
    }

    @Override
    public Object onSubscription(ProxyMethodInvocation invocation) {
        Flux<Object> call = hooks.follow(Flux.defer(() -> proceed(invocation)));
        Flux<Object> pinned = Flux.deferContextual(subscriber -> Flux.using(
                () -> hold(subscriber, invocation),
                pin -> Flux.defer(() -> call).contextWrite(context -> context.put(views.key(), pin)),
                Pin::close,
                false));
        return invocation.getMethod().getReturnType() == Mono.class ? pinned.singleOrEmpty() : pinned;
    }

    @Override
    public Optional<Object> whenOver(@Nullable Object result, Runnable action) {
        if (result instanceof Mono<?> mono) {
            return Optional.of(mono.doFinally(signal -> action.run()));
        }
        return result instanceof Flux<?> flux ? Optional.of(flux.doFinally(signal -> action.run())) : Optional.empty();
    }

    private Pin hold(ContextView subscriber, ProxyMethodInvocation invocation) {
        Pin inherited = subscriber.getOrDefault(views.key(), null);
        try (ReadSection visit = inherited == null ? null : inherited.visit()) {
            Pin current = views.currentPin();
            Pin shared = current == null ? null : current.share();
            return shared != null ? shared : views.pin(() -> ClassUtils.getQualifiedMethodName(invocation.getMethod()));
        }
    }

    private static Flux<Object> proceed(ProxyMethodInvocation invocation) {
        try {
            return Flux.from(
                    (Publisher<?>) requireNonNull(invocation.invocableClone().proceed()));
        } catch (Throwable failure) {
            return Flux.error(failure);
        }
    }

    @Override
    public void close() {
        hooks.remove();
    }
}
