package dev.rcu.spring.build;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.util.ReflectionUtils;

/** What some objects keep close at hand, in fields and the JDK's containers. */
final class Belongings {

    private static final int DEPTH = 4;
    private static final int MOST_ELEMENTS = 1_000;
    private static final int MOST_OBJECTS = 20_000;

    private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    private List<Object> next = new ArrayList<>();

    private Belongings() {}

    /** By identity, and with what the static fields of {@code type} keep. */
    static Set<Object> of(Class<?> type, List<Object> roots) {
        Belongings found = new Belongings();
        found.addFields(type, null);
        roots.forEach(found::add);
        for (int depth = 0; depth < DEPTH; depth++) {
            List<Object> level = found.next;
            found.next = new ArrayList<>();
            level.forEach(found::open);
        }
        return found.seen;
    }

    private void add(@Nullable Object object) {
        if (object != null && seen.size() < MOST_OBJECTS && seen.add(object)) {
            next.add(object);
        }
    }

    private void open(Object object) {
        add(AopProxyUtils.getSingletonTarget(object));
        if (!isTheJdks(object.getClass()) && !object.getClass().isArray()) {
            addFields(object.getClass(), object);
        } else {
            try {
                elementsOf(object).limit(MOST_ELEMENTS).forEach(this::add);
            } catch (RuntimeException inUse) {
                // What a request is changing right now is no fixed set to choose from.
            }
        }
    }

    private static Stream<?> elementsOf(Object container) {
        if (container instanceof Map<?, ?> map) {
            return map.values().stream();
        }
        if (container instanceof Collection<?> collection) {
            return collection.stream();
        }
        if (container instanceof AtomicReference<?> reference) {
            return Stream.ofNullable(reference.get());
        }
        return container instanceof Object[] array ? Arrays.stream(array) : Stream.empty();
    }

    private void addFields(Class<?> type, @Nullable Object object) {
        for (Class<?> owner = type;
                owner != null && !isTheJdks(owner) && !isPlumbing(owner);
                owner = owner.getSuperclass()) {
            for (Field field : declaredFields(owner)) {
                if ((object != null || Modifier.isStatic(field.getModifiers()))
                        && !field.getType().isPrimitive()
                        && field.trySetAccessible()) {
                    add(ReflectionUtils.getField(field, object));
                }
            }
        }
    }

    private static Field[] declaredFields(Class<?> type) {
        try {
            return type.getDeclaredFields();
        } catch (LinkageError optionalLibraryMissing) {
            return new Field[0];
        }
    }

    private static boolean isTheJdks(Class<?> type) {
        return type.getName().startsWith("java.");
    }

    /** From there everything can be reached. */
    private static boolean isPlumbing(Class<?> type) {
        return type.getName().startsWith("org.springframework.");
    }
}
