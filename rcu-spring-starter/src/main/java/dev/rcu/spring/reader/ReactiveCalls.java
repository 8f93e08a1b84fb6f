package dev.rcu.spring.reader;

import java.lang.reflect.Method;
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
}
