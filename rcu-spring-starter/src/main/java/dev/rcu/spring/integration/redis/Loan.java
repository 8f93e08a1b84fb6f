package dev.rcu.spring.integration.redis;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Stands behind the connection that a caller gets. */
abstract class Loan implements InvocationHandler {

    /** The loan behind what a protected factory's proxy has returned. */
    static <L extends Loan> L behind(Object connection, Class<L> kind) {
        return kind.cast(((Identity) Proxy.getInvocationHandler(connection)).handler());
    }

    /** Has {@code handler} answer for the public interfaces of {@code original}. */
    static Object standIn(Object original, InvocationHandler handler) {
        Class<?> type = original.getClass();
        return Proxy.newProxyInstance(type.getClassLoader(), Interfaces.PUBLIC.get(type), new Identity(handler));
    }

    static @Nullable Object forward(Object target, Method method, Object[] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw e.getTargetException();
        }
    }

    /** What it listens to. */
    abstract Topics topics();

    /** Whether {@link #moveTo} has anything to do. */
    abstract boolean canMove(boolean unread);

    /**
     * Has its subscriptions listen on the live factory as well.
     *
     * @param unread whether the old generation's readers have left
     * @param afterwards takes what ends the old subscriptions, which is slow if their server has gone
     */
    abstract void moveTo(RedisConnectionFactory live, boolean unread, Consumer<Runnable> afterwards);

    /** A stand-in stays the same key, whatever is behind it. */
    private record Identity(InvocationHandler handler) implements InvocationHandler {

        @Override
        public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] given) throws Throwable {
            Object[] arguments = given == null ? new Object[0] : given;
            if (ReflectionUtils.isEqualsMethod(method)) {
                return proxy == arguments[0];
            }
            if (ReflectionUtils.isHashCodeMethod(method)) {
                return System.identityHashCode(proxy);
            }
            return handler.invoke(proxy, method, arguments);
        }
    }

    private static final class Interfaces extends ClassValue<Class<?>[]> {

        static final Interfaces PUBLIC = new Interfaces();

        @Override
        protected Class<?>[] computeValue(Class<?> type) {
            return ClassUtils.getAllInterfacesForClassAsSet(type).stream()
                    .filter(each -> Modifier.isPublic(each.getModifiers()))
                    .toArray(Class<?>[]::new);
        }
    }
}
