package dev.rcu.spring.reload;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;

/** The constants of the enums in a bean's settings. They are in its source code, and so are no secret. */
final class Enums {

    private static final int MAX_DEPTH = 4;
    private static final int MAX_LISTED = 20;

    private Enums() {}

    static Set<String> constantsIn(@Nullable Class<?> bean) {
        Set<String> names = new HashSet<>();
        if (bean != null) {
            collect(ResolvableType.forClass(bean), MAX_DEPTH, new HashSet<>(), names);
        }
        return names;
    }

    private static void collect(ResolvableType type, int depth, Set<Class<?>> seen, Set<String> names) {
        Class<?> raw = type.toClass();
        if (raw.isEnum()) {
            namesOf(raw).forEach(names::add);
        } else if (depth > 0) {
            Stream.of(type.getGenerics()).forEach(generic -> collect(generic, depth - 1, seen, names));
            if (raw.getClassLoader() != null && seen.add(raw)) {
                fieldsOf(raw).forEach(field -> collect(ResolvableType.forField(field), depth - 1, seen, names));
            }
        }
    }

    private static Stream<Field> fieldsOf(Class<?> type) {
        try {
            return Stream.of(type.getDeclaredFields()).filter(field -> !Modifier.isStatic(field.getModifiers()));
        } catch (LinkageError optionalLibraryIsAbsent) {
            return Stream.empty();
        }
    }

    /** To follow "cannot be converted to …". Empty for any other type. */
    static String choices(Class<?> type) {
        return type.isEnum() && type.getEnumConstants().length <= MAX_LISTED
                ? namesOf(type).collect(Collectors.joining(", ", "; use one of ", ""))
                : "";
    }

    private static Stream<String> namesOf(Class<?> type) {
        return Stream.of(type.getEnumConstants()).map(constant -> ((Enum<?>) constant).name());
    }
}
