package dev.rcu.spring.build;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.graph.Copy;
import dev.rcu.spring.graph.Edit;
import dev.rcu.spring.graph.Reads;
import dev.rcu.spring.proxy.PlainGetters;
import dev.rcu.spring.source.Keys;
import java.lang.reflect.Method;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

/** What a change of keys means for the values that ordinary beans have taken out of protected ones. */
final class Edits implements Edit {

    private final Builder builder;
    private final Function<Set<ConfigurationPropertyName>, List<String>> changedUnder;
    private final Generation live;
    private final @Nullable Generation next;

    /** @param next the candidate, or null if the new values are not known */
    Edits(
            Builder builder,
            Function<Set<ConfigurationPropertyName>, List<String>> changedUnder,
            Generation live,
            @Nullable Generation next) {
        this.builder = builder;
        this.changedUnder = changedUnder;
        this.live = live;
        this.next = next;
    }

    @Override
    public List<String> keysIn(Reads reads) {
        return changedUnder.apply(reads.names());
    }

    @Override
    public List<String> keysIn(Copy copy) {
        int index = requireNonNull(builder.generations().bean(copy.bean())).index;
        Instance before = live.instance(index);
        Set<ConfigurationPropertyName> behind = namesBehind(copy.bean(), live);
        if (next != null) {
            behind.addAll(namesBehind(copy.bean(), next));
        }
        List<String> keys = changedUnder.apply(behind);
        Method getter = keys.isEmpty() ? null : plainGetter(copy, before.bean);
        if (getter == null) {
            return keys;
        }
        Object after = next == null ? null : next.instance(index).bean;
        boolean comparable = after != null && after.getClass() == before.bean.getClass();
        if (comparable
                && Objects.deepEquals(
                        ReflectionUtils.invokeMethod(getter, before.bean),
                        ReflectionUtils.invokeMethod(getter, after))) {
            return List.of();
        }
        Optional<List<String>> bound = propertyOf(getter, copy.bean())
                .filter(name -> Keys.isCovered(name.toString(), behind))
                .map(name -> changedUnder.apply(Set.of(name)));
        // A value that differs though its own key is the same was computed from others.
        boolean computed = comparable && BeanUtils.isSimpleProperty(getter.getReturnType());
        return bound.filter(own -> !own.isEmpty() || !computed).orElse(keys);
    }

    /** What a protected bean is built from, also through others. */
    Set<ConfigurationPropertyName> namesBehind(String bean, Generation generation) {
        Set<ConfigurationPropertyName> names = new HashSet<>();
        Set<String> seen = new HashSet<>();
        Deque<String> beans = new ArrayDeque<>(List.of(bean));
        while (!beans.isEmpty()) {
            String name = beans.pop();
            if (seen.add(name)) {
                Reads reads =
                        generation.instance(requireNonNull(builder.generations().bean(name)).index).reads;
                names.addAll(reads.names());
                beans.addAll(reads.beans());
                if (reads.listsKeys()) {
                    names.add(ConfigurationPropertyName.EMPTY);
                }
            }
        }
        return names;
    }

    /** One that only returns a field, and so can be called without any effect. */
    private static @Nullable Method plainGetter(Copy copy, Object instance) {
        Method called = copy.method();
        Method own = called == null || called.getParameterCount() > 0
                ? null
                : ReflectionUtils.findMethod(instance.getClass(), called.getName());
        return own != null && PlainGetters.includes(own) && isNamedForAField(own) && own.trySetAccessible()
                ? own
                : null;
    }

    /** {@code next()} may call nothing either, and still count. */
    private static boolean isNamedForAField(Method getter) {
        return getter.getName().matches("(get|is)\\p{Lu}.*")
                || ReflectionUtils.findField(getter.getDeclaringClass(), getter.getName()) != null;
    }

    private Optional<ConfigurationPropertyName> propertyOf(Method getter, String bean) {
        String property = StringUtils.uncapitalize(getter.getName().replaceFirst("^(get|is)(?=\\p{Lu})", ""));
        return Optional.ofNullable(builder.beanFactory.findAnnotationOnBean(bean, ConfigurationProperties.class, false))
                .map(annotation -> Keys.nameOf(annotation.prefix() + "." + property));
    }
}
