package dev.rcu.spring.integration.reactor;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import reactor.core.CorePublisher;
import reactor.core.CoreSubscriber;

/**
 * Takes a subscription up a chain of operators one step at a time, as Reactor itself does. Its hooks only reach below an
 * operator, and never see a sink. So this is the one way to stand between a sink and the first operator on it, or
 * between operators that were assembled outside any section.
 */
final class OperatorChains {

    private static final @Nullable Steps STEPS = Steps.find();

    private OperatorChains() {}

    /** What {@code publisher} operates on, or null if it is a source or has several. */
    static @Nullable CorePublisher<?> sourceOf(CorePublisher<?> publisher) throws Throwable {
        if (STEPS == null || !STEPS.operator.isInstance(publisher)) {
            return null;
        }
        CorePublisher<?> source = (CorePublisher<?>) STEPS.source.invokeExact((Object) publisher);
        // An adapter of a foreign publisher names itself.
        return source == publisher ? null : source;
    }

    /** The subscriber that an operator wants its source to have, or null if it has seen to that itself. */
    static @Nullable CoreSubscriber<?> subscriberOf(CorePublisher<?> operator, CoreSubscriber<?> downstream)
            throws Throwable {
        return STEPS == null ? null : (CoreSubscriber<?>) STEPS.subscriber.invokeExact((Object) operator, downstream);
    }

    private record Steps(Class<?> operator, MethodHandle source, MethodHandle subscriber) {

        static @Nullable Steps find() {
            try {
                Class<?> operator = Class.forName("reactor.core.publisher.OptimizableOperator");
                MethodHandles.Lookup lookup = MethodHandles.privateLookupIn(operator, MethodHandles.lookup());
                MethodType source = MethodType.methodType(CorePublisher.class);
                MethodType subscriber = MethodType.methodType(CoreSubscriber.class, CoreSubscriber.class);
                return new Steps(
                        operator,
                        lookup.findVirtual(operator, "source", source)
                                .asType(source.insertParameterTypes(0, Object.class)),
                        lookup.findVirtual(operator, "subscribeOrReturn", subscriber)
                                .asType(subscriber.insertParameterTypes(0, Object.class)));
            } catch (ReflectiveOperationException e) {
                LogFactory.getLog(OperatorChains.class)
                        .warn(
                                "In this version of Reactor the first operator on a sink cannot be kept on its request's"
                                        + " generation. Put hide() after the sink, or set spring.reactor.context-propagation=auto.");
                return null;
            }
        }
    }
}
