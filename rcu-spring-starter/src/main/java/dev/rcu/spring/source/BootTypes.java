package dev.rcu.spring.source;

import java.lang.reflect.Method;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringApplication;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Reaches the types that Boot 4 has moved, so that one jar runs on both. */
final class BootTypes {

    private static final String ROOT = "org.springframework.boot.";

    private BootTypes() {}

    static Class<?> find(String inBoot4, String inBoot3) {
        ClassLoader loader = SpringApplication.class.getClassLoader();
        return ClassUtils.resolveClassName(
                ROOT + (ClassUtils.isPresent(ROOT + inBoot4, loader) ? inBoot4 : inBoot3), loader);
    }

    /** Calls the public method of this name that takes these arguments. */
    static @Nullable Object call(Object target, String name, Object... arguments) {
        Method method = Stream.of(target.getClass().getMethods())
                .filter(each -> each.getName().equals(name) && each.getParameterCount() == arguments.length)
                .filter(each -> IntStream.range(0, arguments.length)
                        .allMatch(i -> each.getParameterTypes()[i].isInstance(arguments[i])))
                .findFirst()
                .orElseThrow();
        ReflectionUtils.makeAccessible(method);
        return ReflectionUtils.invokeMethod(method, target, arguments);
    }
}
