package dev.rcu.spring.source;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.boot.origin.OriginTrackedValue;
import org.springframework.core.env.CommandLinePropertySource;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.Environment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.util.function.SingletonSupplier;

/**
 * A copy of the keys that protected beans read from sources which change by themselves. It tells a reload what has
 * changed, and inside a section it stands in front of each such source, so that beans and the {@code Environment} agree.
 *
 * @param copies by the name of their source, highest precedence first
 * @param unsure the keys that changed while the application started, of which a bean may have either value
 */
record LiveValues(Map<String, MapPropertySource> copies, Set<String> unsure) {

    static final LiveValues NONE = new LiveValues(Map.of(), Set.of());

    private static final String PREFIX = "rcuCopy:";

    static boolean isCopy(PropertySource<?> source) {
        return source.getName().startsWith(PREFIX);
    }

    static boolean canChange(PropertySource<?> source) {
        return !(Contents.isImmutable(source)
                || Contents.isRandom(source)
                || ConfigurationPropertySources.isAttachedConfigurationPropertySource(source)
                || source instanceof PropertySource.StubPropertySource
                || source instanceof CommandLinePropertySource
                || source instanceof SystemEnvironmentPropertySource
                || source.getSource() instanceof Environment);
    }

    /**
     * Adds the keys at or below {@code used} that are not copied yet.
     *
     * @param asked keys as they were spelt, for a source that cannot list its own
     */
    LiveValues with(List<PropertySource<?>> sources, Set<ConfigurationPropertyName> used, Collection<String> asked) {
        if (used.isEmpty()) {
            return new LiveValues(Map.of(), unsure);
        }
        Supplier<List<String>> probes = SingletonSupplier.of(
                () -> asked.stream().filter(key -> Keys.isCovered(key, used)).toList());
        Map<String, MapPropertySource> next = new LinkedHashMap<>();
        for (PropertySource<?> source : sources) {
            MapPropertySource earlier = copies.get(source.getName());
            Map<String, Object> values = new LinkedHashMap<>(earlier == null ? Map.of() : earlier.getSource());
            values.keySet().removeIf(key -> !Keys.isCovered(key, used));
            boolean listed = source instanceof EnumerablePropertySource;
            for (String key : listed ? Contents.keysOf(source) : requireNonNull(probes.get())) {
                if (!values.containsKey(key) && !unsure.contains(key) && Keys.isCovered(key, used)) {
                    steadyValue(source, key).ifPresent(value -> values.put(key, value));
                }
            }
            if (!values.isEmpty()) {
                next.put(source.getName(), new OriginTrackedMapPropertySource(PREFIX + source.getName(), values, true));
            }
        }
        return new LiveValues(next, unsure);
    }

    /** None for a source that makes up a new value each time. */
    private static Optional<Object> steadyValue(PropertySource<?> source, String key) {
        try {
            Object value = source.getProperty(key);
            if (value == null
                    || !(source instanceof EnumerablePropertySource
                            || Objects.deepEquals(value, source.getProperty(key)))) {
                return Optional.empty();
            }
            Origin origin = OriginLookup.getOrigin(source, key);
            return Optional.ofNullable(origin == null ? value : OriginTrackedValue.of(value, origin));
        } catch (RuntimeException unreadable) {
            return Optional.empty();
        }
    }

    LiveValues only(Predicate<String> sourceName) {
        Map<String, MapPropertySource> kept = new LinkedHashMap<>(copies);
        kept.keySet().removeIf(sourceName.negate());
        return new LiveValues(kept, unsure);
    }

    Set<String> differencesFrom(LiveValues earlier, BiPredicate<String, String> isOverriddenAbove) {
        Set<String> keys = new HashSet<>(earlier.unsure);
        keys.removeAll(unsure);
        Stream.concat(copies.keySet().stream(), earlier.copies.keySet().stream())
                .forEach(name -> Contents.differences(copies.get(name), earlier.copies.get(name), List.of()).stream()
                        .filter(key -> !isOverriddenAbove.test(key, name))
                        .forEach(keys::add));
        return keys;
    }
}
