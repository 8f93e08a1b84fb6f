package dev.rcu.spring.callback;

import dev.rcu.spring.proxy.Proxies;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Looks through wrappers to the objects of the same type behind them, such as the pools behind a router. It reads fields,
 * because wrappers have no common way to tell, and a router's {@code unwrap} answers for one key only. What a wrapper
 * keeps in another way than below is not found, and so is neither checked on its own nor closed.
 */
public record Layers<T>(Class<T> type) {

    private static final int MOST_LAYERS = 16;

    /** What it keeps in a field, or in a collection, map, array or reference there, by where. Our proxies keep nothing. */
    public Map<String, T> behind(T wrapper) {
        Map<String, T> found = new LinkedHashMap<>();
        Object target = AopProxyUtils.getSingletonTarget(wrapper);
        if (target != null) {
            add("target", target, found);
        } else if (!Proxies.isProxy(wrapper)) {
            addFields(Proxy.isProxyClass(wrapper.getClass()) ? Proxy.getInvocationHandler(wrapper) : wrapper, found);
        }
        return found;
    }

    /** Itself and all the layers behind it, each once, by the path that leads there. */
    public Map<String, T> within(T outermost) {
        Map<String, T> found = new LinkedHashMap<>();
        descend("", outermost, Collections.newSetFromMap(new IdentityHashMap<>()), found, MOST_LAYERS);
        return found;
    }

    private void descend(String path, T layer, Set<T> seen, Map<String, T> found, int depth) {
        if (depth > 0 && seen.add(layer)) {
            found.put(path, layer);
            behind(layer).forEach((place, inner) -> descend(path + "/" + place, inner, seen, found, depth - 1));
        }
    }

    private void addFields(Object owner, Map<String, T> found) {
        try {
            ReflectionUtils.doWithFields(
                    owner.getClass(),
                    field -> addContents(field.getName(), field.get(owner), found),
                    // The outer object is no part of it.
                    field -> !Modifier.isStatic(field.getModifiers())
                            && !field.getName().startsWith("this$")
                            && field.trySetAccessible());
        } catch (IllegalStateException | ConcurrentModificationException unreadable) {
            LogFactory.getLog(Layers.class)
                    .warn("Cannot see what " + owner.getClass().getName() + " wraps, so it must close that itself");
        }
    }

    private void addContents(String field, @Nullable Object value, Map<String, T> found) {
        if (value instanceof Map<?, ?> map) {
            map.forEach((key, element) -> add(field + "[" + key + "]", element, found));
        } else if (value instanceof Collection<?> collection) {
            addContents(field, collection.toArray(), found);
        } else if (value instanceof Object[] array) {
            for (int i = 0; i < array.length; i++) {
                add(field + "[" + i + "]", array[i], found);
            }
        } else {
            add(field, value instanceof AtomicReference<?> reference ? reference.get() : value, found);
        }
    }

    private void add(String place, @Nullable Object value, Map<String, T> found) {
        if (type.isInstance(value)) {
            found.put(found.containsKey(place) ? place + found.size() : place, type.cast(value));
        }
    }

    /** Whether it may choose among several, and so perhaps gives nothing to a caller without a key. */
    private boolean forks(T outermost) {
        Map<String, T> layers = within(outermost);
        return layers.keySet().stream().anyMatch(path -> path.contains("["))
                || layers.values().stream()
                                .filter(layer -> behind(layer).isEmpty())
                                .count()
                        > 1;
    }

    /** The outermost layers that lead to one place each, since a wrapper may add what the pool needs, such as a user. */
    public List<T> branches(T outermost) {
        Set<T> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        List<T> branches = new ArrayList<>();
        Deque<T> next = new ArrayDeque<>(List.of(outermost));
        while (!next.isEmpty()) {
            T layer = next.remove();
            if (!seen.add(layer)) {
                continue;
            }
            if (forks(layer)) {
                next.addAll(behind(layer).values());
            } else {
                branches.add(layer);
            }
        }
        return branches;
    }
}
