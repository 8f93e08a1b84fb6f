package dev.rcu.spring.source;

import static java.util.Objects.requireNonNull;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.util.function.SingletonSupplier;

/** One reading of the application's config data, with each source's precedence and origins. Immutable. */
public final class Snapshot {

    /**
     * Boot keeps one index of property names per source <em>name</em>. Snapshots that are in use together take different
     * names, or each would keep evicting the other's index; the names then recur, or the indexes would pile up.
     */
    private static final int LANES = 4;

    private static final String VERSION = "rcu.source.version";

    private final List<PropertySource<?>> sources;
    private final Map<String, Object> ambient;
    private final int lane;
    private final ConfigurableEnvironment environment = new AbstractEnvironment() {};
    private final Supplier<Map<String, Setting>> settings = SingletonSupplier.of(this::flatten);

    /**
     * @param sources the config data, highest precedence first
     * @param ambient the properties from elsewhere that can change, such as system properties
     */
    Snapshot(List<PropertySource<?>> sources, Map<String, Object> ambient, @Nullable Snapshot previous) {
        this.sources = List.copyOf(sources);
        this.ambient = ambient;
        this.lane = previous == null ? 0 : (previous.lane + 1) % LANES;
        for (PropertySource<?> source : sources) {
            environment
                    .getPropertySources()
                    .addLast(
                            source instanceof OriginTrackedMapPropertySource map && map.isImmutable()
                                    ? new OriginTrackedMapPropertySource(
                                            map.getName() + " #" + lane, map.getSource(), true)
                                    : source);
        }
    }

    List<PropertySource<?>> sources() {
        return sources;
    }

    public boolean isEmpty() {
        return sources.isEmpty();
    }

    public boolean isFromConfigServer() {
        return ConfigServer.hasAnswered(sources);
    }

    /** The version that the configuration gives itself, or else the Config Server's, which is the git commit. */
    public Optional<String> version() {
        return Stream.of(VERSION, ConfigServer.VERSION)
                .flatMap(key -> sources.stream().map(source -> source.getProperty(key)))
                .filter(Objects::nonNull)
                .map(String::valueOf)
                .findFirst();
    }

    ConfigurableEnvironment asEnvironment() {
        return environment;
    }

    Map<String, Object> ambient() {
        return ambient;
    }

    /** By key, as it is spelt. */
    Map<String, Setting> settings() {
        return requireNonNull(settings.get());
    }

    /** Every value, for keeping them out of messages. */
    public Stream<String> values() {
        return sources.stream()
                .flatMap(source -> keysOf(source).map(source::getProperty))
                .map(String::valueOf);
    }

    /** The config-data setting that a bean asking for {@code key} gets, however the file spells it. */
    public Optional<Setting> find(String key) {
        ConfigurationPropertyName name = Keys.nameOf(key);
        return settings().values().stream()
                .filter(setting -> setting.name().equals(name))
                .findFirst();
    }

    /** The settings that one who asked for {@code used} depends on. */
    public Stream<Setting> settingsUnder(Set<ConfigurationPropertyName> used) {
        return settings().values().stream().filter(setting -> Keys.isCovered(setting.key(), used));
    }

    private static Stream<String> keysOf(PropertySource<?> source) {
        return source instanceof EnumerablePropertySource<?> enumerable
                ? Stream.of(enumerable.getPropertyNames())
                : Stream.empty();
    }

    private Map<String, Setting> flatten() {
        Map<String, Setting> flat = new LinkedHashMap<>();
        Set<ConfigurationPropertyName> setAbove = new HashSet<>();
        Set<ConfigurationPropertyName> listsAbove = new HashSet<>();
        for (PropertySource<?> source : sources) {
            keysOf(source).filter(key -> !flat.containsKey(key)).forEach(key -> {
                ConfigurationPropertyName name = setAbove.isEmpty() ? null : Keys.nameOf(key);
                boolean replaced = name != null && (setAbove.contains(name) || listsAbove.contains(Keys.listOf(name)));
                flat.put(key, new Setting(key, source, replaced));
            });
            if (!source.equals(sources.get(sources.size() - 1))) {
                keysOf(source).map(Keys::nameOf).forEach(name -> {
                    setAbove.add(name);
                    listsAbove.add(Keys.listOf(name));
                });
            }
        }
        return flat;
    }
}
