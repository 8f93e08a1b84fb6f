package dev.rcu.spring.integration.resilience4j;

import io.github.resilience4j.common.CompositeCustomizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** The properties of an instance, and then those of the shared configurations that it inherits from, nearest first. */
record Lineage<P>(List<Level<P>> levels) {

    record Level<P>(String name, P properties) {}

    static <P> Lineage<P> empty() {
        return new Lineage<>(List.of());
    }

    /** @param byName whether a shared configuration of the same name takes the place of the default one */
    static <P> Lineage<P> of(
            String name, P properties, Map<String, P> shared, Function<P, @Nullable String> baseOf, boolean byName) {
        List<Level<P>> levels = new ArrayList<>(List.of(new Level<>(name, properties)));
        String base = baseOf.apply(properties);
        P namesake = byName ? shared.get(name) : null;
        if (!StringUtils.hasLength(base) && namesake != null) {
            levels.add(new Level<>(name, namesake));
        } else {
            String parent = StringUtils.hasLength(base) ? base : Kind.DEFAULT;
            P inherited = shared.get(parent);
            if (inherited != null && !parent.equals(name)) {
                levels.addAll(of(parent, inherited, shared, baseOf, byName).levels());
            }
        }
        return new Lineage<>(levels);
    }

    /** The value that wins. */
    <T> Optional<T> nearest(Function<P, @Nullable T> property) {
        return properties().map(property).filter(Objects::nonNull).findFirst();
    }

    /** The nearest level that sets a property, for the settings that count only beside that one. */
    Optional<P> nearestWith(Function<P, @Nullable Object> property) {
        return properties().filter(sets(property)).findFirst();
    }

    /** Without the levels behind the nearest one that sets a property. */
    Lineage<P> upTo(Function<P, @Nullable Object> property) {
        long before = properties().takeWhile(sets(property).negate()).count();
        return new Lineage<>(levels.stream().limit(before + 1).toList());
    }

    /** The names of the levels to which code adds something. */
    List<String> customizedBy(CompositeCustomizer<?> customizers) {
        return levels.stream()
                .map(Level::name)
                .filter(name -> customizers.getCustomizer(name).isPresent())
                .distinct()
                .toList();
    }

    private Stream<P> properties() {
        return levels.stream().map(Level::properties);
    }

    private Predicate<P> sets(Function<P, @Nullable Object> property) {
        return properties -> property.apply(properties) != null;
    }
}
