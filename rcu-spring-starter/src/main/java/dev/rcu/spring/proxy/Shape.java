package dev.rcu.spring.proxy;

import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.CommandLineRunner;
import org.springframework.core.Ordered;
import org.springframework.core.PriorityOrdered;
import org.springframework.core.annotation.OrderUtils;
import org.springframework.util.ClassUtils;

/**
 * What a proxy is: of the declared type, and of the interfaces that Spring would have found on the instance behind it.
 *
 * @param extras those that the declared type hides
 */
public record Shape(Class<?> type, List<Class<?>> extras) {

    private static final List<Class<?>> SOUGHT =
            List.of(PriorityOrdered.class, Ordered.class, ApplicationRunner.class, CommandLineRunner.class);

    /** Goes by the bean's first instance, if there is one yet. */
    public static Shape of(Class<?> type, @Nullable Object first) {
        List<Class<?>> extras = new ArrayList<>();
        for (Class<?> sought : SOUGHT) {
            if (!sought.isAssignableFrom(type)
                    && (sought.isInstance(first) || (sought == Ordered.class && hidesOrder(type, first)))) {
                extras.add(sought);
            }
        }
        return new Shape(type, List.copyOf(extras));
    }

    /** Adds interfaces. */
    public Shape with(List<Class<?>> more) {
        return new Shape(
                type,
                Stream.concat(extras.stream(), more.stream())
                        .filter(extra -> !extra.isAssignableFrom(type))
                        .distinct()
                        .toList());
    }

    /** What is left of a class when a post-processor has wrapped its instance: its interfaces, the main one first. */
    public static List<Class<?>> keptBy(Object wrapper, Class<?> declared) {
        return ClassUtils.getAllInterfacesForClassAsSet(declared).stream()
                .filter(kept -> kept.isInstance(wrapper) && Modifier.isPublic(kept.getModifiers()))
                // The container's callbacks go to instances.
                .filter(kept -> !kept.getName().matches("org\\.springframework\\.(beans|context)\\..*"))
                .toList();
    }

    private static boolean hidesOrder(Class<?> type, @Nullable Object instance) {
        return instance != null
                && !Objects.equals(OrderUtils.getOrder(AopUtils.getTargetClass(instance)), OrderUtils.getOrder(type));
    }

    /** By {@link Ordered} or by annotation. */
    public static int orderOf(Object instance) {
        return instance instanceof Ordered ordered
                ? ordered.getOrder()
                : OrderUtils.getOrder(AopUtils.getTargetClass(instance), Ordered.LOWEST_PRECEDENCE);
    }
}
