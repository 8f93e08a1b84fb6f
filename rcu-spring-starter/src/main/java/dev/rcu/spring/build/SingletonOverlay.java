package dev.rcu.spring.build;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.support.DefaultSingletonBeanRegistry;
import org.springframework.util.ReflectionUtils;

/**
 * Spring's table of singletons, in which a building thread finds its fresh copies. Injection, providers, look-ups and calls
 * between {@code @Bean} methods all end here, and have no extension point in common.
 */
@SuppressWarnings("serial")
final class SingletonOverlay extends ConcurrentHashMap<String, Object> {

    private final Map<Thread, Function<String, @Nullable Object>> shown = new ConcurrentHashMap<>();

    private SingletonOverlay(Map<String, Object> singletons) {
        super(singletons);
    }

    /** Call this before any other thread uses the registry. Null if this version of Spring has no such table. */
    @SuppressWarnings("unchecked")
    static @Nullable SingletonOverlay install(DefaultSingletonBeanRegistry registry) {
        Field table = ReflectionUtils.findField(DefaultSingletonBeanRegistry.class, "singletonObjects", Map.class);
        if (table == null || !table.trySetAccessible()) {
            LogFactory.getLog(SingletonOverlay.class)
                    .warn("In this version of Spring a protected bean follows only beans that are protected too."
                            + " Protect its properties, and have its @Bean method take values as parameters.");
            return null;
        }
        SingletonOverlay overlay =
                new SingletonOverlay((Map<String, Object>) requireNonNull(ReflectionUtils.getField(table, registry)));
        ReflectionUtils.setField(table, registry, overlay);
        return overlay;
    }

    /** Runs {@code work} while this thread finds the copies in place of the singletons. */
    <T> T showing(Function<String, @Nullable Object> copies, Supplier<T> work) {
        Function<String, @Nullable Object> outer = shown.put(Thread.currentThread(), copies);
        try {
            return work.get();
        } finally {
            shown.compute(Thread.currentThread(), (thread, self) -> outer);
        }
    }

    /** Never a copy. */
    @Nullable
    Object singleton(String name) {
        return super.get(name);
    }

    @Override
    public @Nullable Object get(Object name) {
        Function<String, @Nullable Object> copies = shown.isEmpty() ? null : shown.get(Thread.currentThread());
        Object copy = copies == null ? null : copies.apply((String) name);
        return copy != null ? copy : super.get(name);
    }
}
