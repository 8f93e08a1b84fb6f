package dev.rcu.spring.proxy;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.asm.Type;
import org.springframework.context.event.EventListener;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.ReflectionUtils;

/** Which types can be proxied so that no caller reads the proxy's own, empty fields. */
public final class ProxyRules {

    private static final Set<String> HANDLER_ANNOTATIONS =
            Set.of("org.springframework.web.bind.annotation", "org.springframework.boot.actuate.endpoint.annotation");

    private ProxyRules() {}

    /** Why {@code type} cannot be proxied, to follow its name in a sentence. */
    public static Optional<String> obstacle(Class<?> type) {
        if (type.isRecord()) {
            return Optional.of("is a record");
        }
        if (Modifier.isFinal(type.getModifiers()) || type.isSealed()) {
            return Optional.of(type.isSealed() ? "is sealed" : "is final");
        }
        if (type == Object.class) {
            return Optional.of("has no methods of its own");
        }
        for (Method method : methods(type)) {
            if (Modifier.isFinal(method.getModifiers()) && isCallableFromOutside(method, type)) {
                return Optional.of("has the final method " + method.getName() + "()");
            }
        }
        for (Method method : ReflectionUtils.getAllDeclaredMethods(type)) {
            // Spring would call it on the proxy, which cannot override it.
            if (Modifier.isPrivate(method.getModifiers())
                    && AnnotatedElementUtils.hasAnnotation(method, EventListener.class)) {
                return Optional.of("has the private @EventListener method " + method.getName() + "()");
            }
            if (isHandlerOutOfReach(method, type)) {
                return Optional.of("has the inaccessible handler method " + method.getName() + "()");
            }
        }
        return Stream.of(type.getFields())
                .filter(field -> !Modifier.isStatic(field.getModifiers()))
                .findFirst()
                .map(field -> "has the public field " + field.getName());
    }

    /** A mapping, an exception handler or the like, which Spring calls by reflection whatever its modifiers. */
    private static boolean isHandlerOutOfReach(Method method, Class<?> type) {
        return !Modifier.isStatic(method.getModifiers())
                && (Modifier.isPrivate(method.getModifiers()) || !isCallableFromOutside(method, type))
                && MergedAnnotations.from(method).stream()
                        .anyMatch(found ->
                                HANDLER_ANNOTATIONS.contains(found.getType().getPackageName()));
    }

    /**
     * Whether it makes a function out of this one, as {@code Predicate.and} and {@code RouterFunction.andOther} do. Left to
     * run on the proxy, it makes one that follows reloads.
     */
    static boolean isCombinator(Method method, Class<?> type) {
        Class<?> owner = method.getDeclaringClass();
        return type.isInterface()
                && method.isDefault()
                && method.getReturnType() == owner
                && owner.isAnnotationPresent(FunctionalInterface.class);
    }

    /** Whether code in the type's own package may call {@code method} on an instance of it. */
    static boolean isCallableFromOutside(Method method, Class<?> type) {
        Class<?> owner = method.getDeclaringClass();
        return Modifier.isPublic(method.getModifiers())
                || (owner.getPackageName().equals(type.getPackageName())
                        && owner.getClassLoader() == type.getClassLoader());
    }

    /** The most specific instance method for each name and descriptor, without private ones and Object's. */
    static Collection<Method> methods(Class<?> type) {
        List<Method> candidates = new ArrayList<>();
        for (Class<?> owner = type; owner != null && owner != Object.class; owner = owner.getSuperclass()) {
            candidates.addAll(List.of(owner.getDeclaredMethods()));
        }
        candidates.addAll(List.of(type.getMethods()));
        Map<String, Method> bySignature = new LinkedHashMap<>();
        for (Method method : candidates) {
            if ((method.getModifiers() & (Modifier.STATIC | Modifier.PRIVATE)) == 0
                    && method.getDeclaringClass() != Object.class) {
                bySignature.putIfAbsent(signature(method), method);
            }
        }
        return bySignature.values();
    }

    static boolean hasMemberAnnotated(Class<?> type, String annotation) {
        List<AnnotatedElement> members = new ArrayList<>(methods(type));
        ReflectionUtils.doWithFields(type, members::add);
        return members.stream()
                .flatMap(member -> Stream.of(member.getAnnotations()))
                .anyMatch(found -> found.annotationType().getName().equals(annotation));
    }

    static String signature(Method method) {
        return method.getName() + Type.getMethodDescriptor(method);
    }
}
