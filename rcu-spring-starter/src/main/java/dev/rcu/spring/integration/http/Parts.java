package dev.rcu.spring.integration.http;

import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.util.ReflectionUtils;

/**
 * What a bean's HTTP clients are made of. They tell neither their base URL nor their transport, so this reads their
 * fields. It names none, and goes only by the packages below; {@code HttpClientTest} fails if that finds too little.
 */
final class Parts {

    private static final List<String> PACKAGES = Stream.of(
                    "web.client.",
                    "web.reactive.function.client.",
                    "web.service.",
                    "web.util.",
                    "http.client.",
                    "boot.restclient.",
                    "boot.web.client.",
                    "aop.")
            .map("org.springframework."::concat)
            .toList();

    private Parts() {}

    /** Of a client, or of a bean that has some in its own fields. It stops at other beans, which are not this one's. */
    static List<Object> of(Object bean, Predicate<Object> isAnotherBean) {
        Object root = bean;
        for (Object target = bean; target != null; target = AopProxyUtils.getSingletonTarget(root)) {
            root = target;
        }
        Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        List<Object> parts = new ArrayList<>();
        Deque<Object> next = new ArrayDeque<>(isPart(root) ? List.of(root) : fieldsOf(root));
        while (!next.isEmpty()) {
            Object object = next.pop();
            if (isPart(object) && seen.add(object) && !isAnotherBean.test(object)) {
                parts.add(object);
                fieldsOf(object).forEach(value -> next.addAll(elementsOf(value)));
            }
        }
        return parts;
    }

    private static boolean isPart(Object object) {
        return Proxy.isProxyClass(object.getClass())
                || PACKAGES.stream().anyMatch(object.getClass().getName()::startsWith);
    }

    private static List<Object> elementsOf(Object value) {
        Collection<?> all = value instanceof Map<?, ?> map ? map.values() : null;
        Object[] elements = all != null
                ? all.toArray()
                : value instanceof Collection<?> collection ? collection.toArray() : new Object[] {value};
        return Stream.of(elements).filter(element -> element != null).toList();
    }

    static List<Object> fieldsOf(Object object) {
        if (Proxy.isProxyClass(object.getClass())) {
            return List.of(Proxy.getInvocationHandler(object));
        }
        List<Object> values = new ArrayList<>();
        try {
            ReflectionUtils.doWithFields(
                    object.getClass(),
                    field -> Stream.ofNullable(field.get(object)).forEach(values::add),
                    field -> !Modifier.isStatic(field.getModifiers()) && field.trySetAccessible());
        } catch (IllegalStateException namesAMissingClass) {
            // Its other fields cannot be listed either.
        }
        return values;
    }
}
