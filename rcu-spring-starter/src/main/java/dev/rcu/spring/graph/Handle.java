package dev.rcu.spring.graph;

import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.util.Set;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Something that a bean got from a protected resource, and that may work only while that instance is open: a connection,
 * a bucket, a collection. The call does not show whether it was only borrowed, but the bean's fields do afterwards.
 */
final class Handle {

    /** Enough for a connection behind a library's proxy, in a collection, in a helper. */
    private static final int STEPS_TO_A_HANDLE = 5;

    private static final int STEPS_TO_A_SHARED_PART = 2;

    final Copy copy;
    private final Class<?> type;
    private final WeakReference<Object> source;

    Handle(String bean, Method method, Object instance) {
        this.copy = new Copy(bean, method);
        this.type = method.getReturnType();
        this.source = new WeakReference<>(instance);
    }

    boolean isFrom(Object instance) {
        return source.refersTo(instance);
    }

    boolean isCloseable() {
        return AutoCloseable.class.isAssignableFrom(type);
    }

    /** @param beans all singletons, at which the search ends */
    boolean isKeptBy(Object keeper, Set<Object> beans) {
        return Reach.of(keeper, STEPS_TO_A_HANDLE, beans).stream()
                .filter(type::isInstance)
                .anyMatch(kept -> isCloseable() ? isOpen(kept) : worksThroughItsSource(kept, beans));
    }

    private static boolean isOpen(Object kept) {
        return !says(kept, "isClosed", true) && !says(kept, "isOpen", false);
    }

    private static boolean says(Object kept, String question, boolean answer) {
        Method method = ClassUtils.getMethodIfAvailable(kept.getClass(), question);
        if (method == null || method.getParameterCount() > 0) {
            return false;
        }
        try {
            Method callable = ClassUtils.getInterfaceMethodIfPossible(method, kept.getClass());
            ReflectionUtils.makeAccessible(callable);
            return Boolean.valueOf(answer).equals(callable.invoke(kept));
        } catch (ReflectiveOperationException | RuntimeException noAnswer) {
            return false;
        }
    }

    /** As opposed to mere data, or to a part such as its statistics, which outlast it. */
    private boolean worksThroughItsSource(Object kept, Set<Object> beans) {
        Object instance = source.get();
        if (instance == null) {
            return false;
        }
        Set<Object> used = Reach.of(kept, STEPS_TO_A_SHARED_PART, beans);
        Set<Object> parts = Reach.of(instance, STEPS_TO_A_SHARED_PART, beans);
        return used.contains(instance)
                || (!parts.contains(kept)
                        && used.stream().anyMatch(part -> parts.contains(part) && !Ingredients.isValue(part)));
    }
}
