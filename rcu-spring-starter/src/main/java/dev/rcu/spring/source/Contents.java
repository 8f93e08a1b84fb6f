package dev.rcu.spring.source;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.boot.env.ConfigTreePropertySource;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.boot.origin.TextResourceOrigin;
import org.springframework.core.env.CompositePropertySource;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.PropertiesPropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;
import org.springframework.util.ClassUtils;

/** Reads and compares property sources of any class. */
final class Contents {

    /** In place of a value whose source throws, as for a file without permission or text that does not decrypt. */
    static final Object UNREADABLE = new Object();

    private static final Class<?> DEFAULTS =
            BootTypes.find("env.DefaultPropertiesPropertySource", "DefaultPropertiesPropertySource");

    private Contents() {}

    static List<String> keysOf(@Nullable PropertySource<?> source) {
        if (source instanceof CompositePropertySource composite) {
            // It would throw if one of its parts cannot be listed.
            return composite.getPropertySources().stream()
                    .flatMap(part -> keysOf(part).stream())
                    .distinct()
                    .toList();
        }
        return source instanceof EnumerablePropertySource<?> listed
                ? Arrays.asList(listed.getPropertyNames())
                : List.of();
    }

    /** Fit for {@code equals}. A config tree may hold key stores, whose differences decoding would hide. */
    static @Nullable Object valueOf(@Nullable PropertySource<?> source, String key) {
        try {
            Object value = source == null ? null : source.getProperty(key);
            if (value instanceof ConfigTreePropertySource.Value file) {
                try (InputStream bytes = file.getInputStream()) {
                    return ByteBuffer.wrap(bytes.readAllBytes());
                }
            }
            return value instanceof CharSequence ? value.toString() : value;
        } catch (IOException | RuntimeException e) {
            return UNREADABLE;
        }
    }

    static Optional<String> textOf(PropertySource<?> source, String key) {
        try {
            return Optional.ofNullable(source.getProperty(key)).map(String::valueOf);
        } catch (RuntimeException unreadable) {
            return Optional.empty();
        }
    }

    static boolean agree(@Nullable PropertySource<?> one, @Nullable PropertySource<?> other, String key) {
        return Objects.deepEquals(valueOf(one, key), valueOf(other, key));
    }

    /** @param probes the keys to ask a source for if it cannot list its own */
    static Set<String> differences(
            @Nullable PropertySource<?> one, @Nullable PropertySource<?> other, Collection<String> probes) {
        if (isSameObject(one, other)) {
            return Set.of();
        }
        return Stream.of(one, other)
                .filter(Objects::nonNull)
                .flatMap(source -> (source instanceof EnumerablePropertySource ? keysOf(source) : probes).stream())
                .filter(key -> !agree(one, other, key))
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /** Whether one can stand for the other: the same values in the same order, and on the same lines for errors. */
    static boolean areInterchangeable(PropertySource<?> one, PropertySource<?> other, Collection<String> probes) {
        List<String> keys = keysOf(one);
        return one.getClass() == other.getClass()
                && keys.equals(keysOf(other))
                && (one instanceof EnumerablePropertySource ? keys : probes)
                        .stream().allMatch(key -> agree(one, other, key) && lineOf(one, key) == lineOf(other, key));
    }

    private static int lineOf(PropertySource<?> source, String key) {
        return OriginLookup.getOrigin(source, key) instanceof TextResourceOrigin text && text.getLocation() != null
                ? text.getLocation().getLine()
                : -1;
    }

    /** A source's {@code equals} compares only names. */
    @SuppressWarnings("ReferenceEquality")
    static boolean isSameObject(@Nullable PropertySource<?> one, @Nullable PropertySource<?> other) {
        return one == other;
    }

    static @Nullable PropertySource<?> named(Collection<PropertySource<?>> sources, String name) {
        return sources.stream()
                .filter(source -> source.getName().equals(name))
                .findFirst()
                .orElse(null);
    }

    static boolean isImmutable(PropertySource<?> source) {
        return source instanceof ConfigTreePropertySource
                || (source instanceof OriginTrackedMapPropertySource map && map.isImmutable());
    }

    /** Boot's {@code random}, also behind a wrapper. */
    static boolean isRandom(PropertySource<?> source) {
        return source.getSource() instanceof Random;
    }

    /** Only a plain map is copied: another class may compute its values. */
    static PropertySource<?> copyIfWritable(PropertySource<?> source) {
        Class<?> type = source.getClass();
        boolean plain = type == MapPropertySource.class
                || type == PropertiesPropertySource.class
                || type == OriginTrackedMapPropertySource.class
                || type == DEFAULTS;
        return plain && !isImmutable(source)
                ? like(source, new LinkedHashMap<>(((MapPropertySource) source).getSource()))
                : source;
    }

    /** A source with other entries, which looks keys up as {@code model} does. */
    static MapPropertySource like(PropertySource<?> model, Map<String, Object> entries) {
        if (model instanceof SystemEnvironmentPropertySource) {
            return new SystemEnvironmentPropertySource(model.getName(), entries);
        }
        if (DEFAULTS.isInstance(model)) {
            return (MapPropertySource) BeanUtils.instantiateClass(
                    requireNonNull(ClassUtils.getConstructorIfAvailable(DEFAULTS, Map.class)), entries);
        }
        if (model.getClass() == PropertiesPropertySource.class) {
            Properties properties = new Properties();
            properties.putAll(entries);
            return new PropertiesPropertySource(model.getName(), properties);
        }
        return model instanceof OriginTrackedMapPropertySource
                ? new OriginTrackedMapPropertySource(model.getName(), entries)
                : new MapPropertySource(model.getName(), entries);
    }

    /** What a wrapper wraps, as far as it shows that. */
    static PropertySource<?> insideOf(PropertySource<?> wrapper) {
        if (wrapper instanceof MapPropertySource map) {
            return new MapPropertySource(map.getName(), map.getSource());
        }
        Map<String, Object> entries = new LinkedHashMap<>();
        keysOf(wrapper).forEach(key -> textOf(wrapper, key).ifPresent(text -> entries.put(key, text)));
        return new MapPropertySource(wrapper.getName(), entries);
    }

    /** The file that a source was parsed from, if its values say so. */
    static Optional<Resource> fileOf(PropertySource<?> source) {
        return keysOf(source).stream()
                .limit(1)
                .map(key -> OriginLookup.getOrigin(source, key))
                .flatMap(origin -> origin instanceof TextResourceOrigin text
                        ? Stream.ofNullable(text.getResource())
                        : Stream.empty())
                .map(InspectingLoader::unwrap)
                .filter(resource -> resource.isFile() || resource instanceof ClassPathResource)
                .findFirst();
    }

    static Optional<Path> pathOf(Resource resource) {
        try {
            return resource.isFile()
                    ? Optional.of(resource.getFile().toPath().toAbsolutePath().normalize())
                    : Optional.empty();
        } catch (IOException | IllegalArgumentException notInTheFileSystem) {
            return Optional.empty();
        }
    }

    /** A pipe or a device gives its content once, and may block whoever asks again. */
    static boolean isPipe(Resource resource) {
        return pathOf(resource)
                .filter(path -> Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path))
                .isPresent();
    }
}
