package dev.rcu.spring.proxy;

import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/**
 * Stretches a call's section over a function that may return before it has finished, as Kotlin's {@code suspend} functions
 * do. Their last argument, the continuation, hears of the end.
 */
public interface Suspensions {

    /** Without a library that can follow a coroutine from thread to thread. */
    Suspensions NONE = new Suspensions() {
        @Override
        public Object begin(Object continuation) {
            return continuation;
        }

        @Override
        public void returned(@Nullable Object result, Object continuation) {}
    };

    static boolean suspends(Method method) {
        int count = method.getParameterCount();
        return count > 0
                && method.getReturnType() == Object.class
                && method.getParameterTypes()[count - 1].getName().equals("kotlin.coroutines.Continuation");
    }

    /** Call this inside the section. Returns the continuation to pass on. */
    Object begin(Object continuation);

    /** Call this with that continuation when the function returns, or with no result when it throws. */
    void returned(@Nullable Object result, Object continuation);
}
