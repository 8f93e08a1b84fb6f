package dev.rcu.spring.graph;

import dev.rcu.spring.proxy.Proxies;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.util.ReflectionUtils;

/** What an object refers to within a few steps, short of other beans. It calls none of the application's code. */
final class Reach {

    private static final int MAX_OBJECTS = 10_000;
    private static final int MAX_ELEMENTS = 100;

    private final Set<Object> found = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Set<Object> beans;
    private List<Object> next = new ArrayList<>();

    private Reach(Set<Object> beans) {
        this.beans = beans;
    }

    /** By identity, and with the object itself. */
    static Set<Object> of(Object root, int steps, Set<Object> beans) {
        Reach reach = new Reach(beans);
        reach.found.add(root);
        reach.next.add(root);
        for (int step = 0; step < steps; step++) {
            List<Object> layer = reach.next;
            reach.next = new ArrayList<>();
            layer.forEach(reach::lookInto);
        }
        return reach.found;
    }

    private void lookInto(Object owner) {
        try {
            if (Proxy.isProxyClass(owner.getClass())) {
                add(Proxy.getInvocationHandler(owner));
            } else if (owner instanceof Object[] array) {
                Arrays.stream(array).limit(MAX_ELEMENTS).forEach(this::add);
            } else if (Callers.isJdk(owner.getClass())) {
                lookIntoContainer(owner);
            } else {
                ReflectionUtils.doWithFields(
                        owner.getClass(),
                        field -> add(Ingredients.read(field, owner)),
                        field -> !Modifier.isStatic(field.getModifiers())
                                && !field.getType().isPrimitive());
            }
        } catch (RuntimeException | LinkageError unreadable) {
            // It is in use and has changed under us, or has a field of an absent library's type. The rest still counts.
        }
    }

    private void lookIntoContainer(Object owner) {
        if (owner instanceof Map<?, ?> map) {
            map.values().stream().limit(MAX_ELEMENTS).forEach(this::add);
        } else if (owner instanceof Collection<?> all) {
            all.stream().limit(MAX_ELEMENTS).forEach(this::add);
        } else if (owner instanceof AtomicReference<?> reference) {
            add(reference.get());
        } else if (owner instanceof Optional<?> optional) {
            optional.ifPresent(this::add);
        } else if (owner instanceof CompletableFuture<?> future) {
            add(future.getNow(null));
        }
    }

    private void add(@Nullable Object value) {
        if (value != null
                && found.size() < MAX_OBJECTS
                && !BeanUtils.isSimpleValueType(value.getClass())
                && !beans.contains(value)
                && !Proxies.isProxy(value)
                && !Ingredients.isFromTheContainer(value)
                && found.add(value)) {
            next.add(value);
        }
    }
}
