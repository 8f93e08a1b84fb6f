package dev.rcu.spring.source;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.StreamSupport;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.PropertySource;

/** Answers which of a snapshot's sources hides a key from one further down. */
final class Precedence {

    private final List<PropertySource<?>> sources;
    private final Map<String, Optional<ConfigurationPropertySource>> relaxed = new HashMap<>();

    Precedence(List<PropertySource<?>> sources) {
        this.sources = sources;
    }

    /** The first of the {@code candidates} that has the key, above the named source. */
    Optional<PropertySource<?>> hiderOf(String key, String sourceName, Predicate<PropertySource<?>> candidates) {
        ConfigurationPropertyName name = Keys.nameOf(key);
        if (Contents.named(sources, sourceName) == null) {
            return Optional.empty();
        }
        return sources.stream()
                .takeWhile(source -> !source.getName().equals(sourceName))
                .filter(candidates)
                .filter(source -> has(source, name))
                .findFirst();
    }

    private boolean has(PropertySource<?> source, ConfigurationPropertyName name) {
        Optional<ConfigurationPropertySource> adapted = relaxed.computeIfAbsent(
                source.getName(),
                same -> StreamSupport.stream(
                                ConfigurationPropertySources.from(List.of(source))
                                        .spliterator(),
                                false)
                        .findFirst());
        try {
            return adapted.map(each -> each.getConfigurationProperty(name)).isPresent();
        } catch (RuntimeException unreadable) {
            return true;
        }
    }
}
