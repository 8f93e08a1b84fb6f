package dev.rcu.spring.graph;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.ReflectionUtils;

/**
 * Finds annotations cheaply enough to ask it of every bean, whatever its package. Few methods have any annotation, so
 * only those get Spring's search for meta-annotations.
 */
public final class Marks {

    private static final ClassValue<List<Method>> ANNOTATED_METHODS = new ClassValue<>() {
        @Override
        protected List<Method> computeValue(Class<?> type) {
            if (type.getName().startsWith("java.")) {
                return List.of();
            }
            Set<Method> methods = new LinkedHashSet<>();
            declaredMethods(type)
                    // Compilers copy annotations to their bridges, and Kotlin's to the static half of a suspend
                    // function.
                    .filter(method -> method.getDeclaredAnnotations().length > 0 && !method.isSynthetic())
                    .forEach(methods::add);
            Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
                    .forEach(supertype -> methods.addAll(get(supertype)));
            return List.copyOf(methods);
        }
    };

    private Marks() {}

    private static Stream<Method> declaredMethods(Class<?> type) {
        try {
            return Stream.of(ReflectionUtils.getDeclaredMethods(type));
        } catch (IllegalStateException namesAMissingClass) {
            return Stream.empty();
        }
    }

    /** Whether the element has the annotation: itself, from a supertype, or by way of another annotation. */
    public static boolean has(AnnotatedElement element, Class<? extends Annotation> mark) {
        return AnnotatedElementUtils.hasAnnotation(element, mark);
    }

    /** The methods of the type and its supertypes that have any annotation. */
    public static Stream<Method> annotatedMethods(Class<?> type) {
        return ANNOTATED_METHODS.get(type).stream();
    }

    public static Stream<Method> methodsWith(Class<?> type, Class<? extends Annotation> mark) {
        return annotatedMethods(type)
                .filter(method -> MergedAnnotations.from(method).isPresent(mark));
    }

    public static boolean isOnTypeOrMethod(Class<?> type, Class<? extends Annotation> mark) {
        return has(type, mark) || methodsWith(type, mark).findAny().isPresent();
    }
}
