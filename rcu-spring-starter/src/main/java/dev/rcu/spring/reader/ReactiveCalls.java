package dev.rcu.spring.reader;

import java.lang.reflect.Method;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;

/** Gives a section to a method whose work begins only when somebody subscribes to its result. */
public interface ReactiveCalls {

    /** Whether the method's result is of a type that the library knows. */
    boolean supports(Method method);

    /**
     * Puts the call off until each subscription, so that it is assembled and run on one generation: its subscriber's or,
     * if that has none, the newest.
     */
    Object onSubscription(ProxyMethodInvocation invocation);

    /** If {@code result} is a publisher, one like it that runs {@code action} when a subscription ends. */
    Optional<Object> whenOver(@Nullable Object result, Runnable action);
}
