package dev.rcu.spring.source;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.core.io.support.ResourcePropertySource;

/** The application's {@code Environment}, as config data that is versioned and the sources around it that are not. */
public final class ConfigSources {

    /** What Boot keeps below config data, and also consults while it reads that. */
    private static final Set<String> DEFAULTS = Set.of("applicationInfo", "defaultProperties");

    private final ConfigurableEnvironment environment;
    private final MutablePropertySources live;
    private final ConfigDataReader reader;
    private final LookupTap tap;
    private final StartUpOnly startUpOnly;

    /** Sources that somebody put between two files, each with the name of the source that it precedes. */
    private final Map<PropertySource<?>, String> interlopers = new LinkedHashMap<>();

    public ConfigSources(
            ConfigurableEnvironment environment, ClassLoader classLoader, Limits limits, Consumer<String> onLookup) {
        this.environment = environment;
        this.live = environment.getPropertySources();
        this.reader = new ConfigDataReader(classLoader, limits);
        this.tap = new LookupTap(onLookup);
        this.startUpOnly = new StartUpOnly(environment, classLoader);
    }

    /** The config data that the application started with. */
    public Snapshot initial() {
        List<PropertySource<?>> range = configDataRange();
        for (int i = range.size() - 2; i >= 0; i--) {
            if (!ConfigDataReader.isConfigData(range.get(i))) {
                interlopers.put(range.get(i), range.get(i + 1).getName());
            }
        }
        List<PropertySource<?>> sources = range.stream()
                .<PropertySource<?>>map(source ->
                        interlopers.containsKey(source) ? source : ConfigTrees.freeze(source, new Budget(Limits.NONE)))
                .toList();
        return new Snapshot(sources, ambient(range), null);
    }

    /** Replaces the config data in the {@code Environment} with whichever snapshot the calling thread should see. */
    public void install(Supplier<Snapshot> visible) {
        List<PropertySource<?>> range = configDataRange();
        PropertySource<?> replacement = new SnapshotPropertySource(visible);
        Stream.concat(range.stream(), live.stream().filter(ConfigSources::isBelowConfigData))
                .findFirst()
                .ifPresentOrElse(next -> live.addBefore(next.getName(), replacement), () -> live.addLast(replacement));
        range.forEach(source -> live.remove(source.getName()));
        live.addFirst(tap);
    }

    private List<PropertySource<?>> configDataRange() {
        List<PropertySource<?>> rest = new ArrayList<>(live.stream()
                .dropWhile(source -> !ConfigDataReader.isConfigData(source))
                .toList());
        while (!rest.isEmpty() && !ConfigDataReader.isConfigData(rest.get(rest.size() - 1))) {
            rest.remove(rest.size() - 1);
        }
        return rest;
    }

    private static boolean isBelowConfigData(PropertySource<?> source) {
        return DEFAULTS.contains(source.getName()) || source instanceof ResourcePropertySource;
    }

    /** The files as they are now, in all the places that have been looked at so far. */
    public Stamp stamp() {
        return reader.stamp();
    }

    /** Reads the config data as a restart would. */
    public Read read(Snapshot previous) {
        // Another source may have been put first, and would answer look-ups before the tap heard them.
        if (live.precedenceOf(tap) != 0) {
            live.addFirst(tap);
        }
        List<PropertySource<?>> inputs = new ArrayList<>(above());
        live.stream().filter(source -> DEFAULTS.contains(source.getName())).forEach(inputs::add);
        // A server that has never answered is still optional. One that has must not turn into an empty configuration.
        if (previous.isFromConfigServer()) {
            inputs.add(0, ConfigServer.failFast());
        }
        ConfigDataReader.Result result = reader.read(inputs, environment.getActiveProfiles());
        return new Read(result.stamp(), result.warnings(), () -> {
            if (result.rejection() != null) {
                throw result.rejection();
            }
            return snapshotOf(result.sources(), previous);
        });
    }

    /** The files as they were read. Asking for the snapshot throws the {@link Rejection}, if there was one. */
    public record Read(Stamp stamp, List<Fault> warnings, Supplier<Snapshot> snapshot) {}

    private Snapshot snapshotOf(List<PropertySource<?>> read, Snapshot previous) {
        List<PropertySource<?>> sources = new ArrayList<>(read);
        // What a third-party loader produced at start-up is still in the Environment under its own name.
        sources.removeIf(source -> live.contains(source.getName()));
        interlopers.forEach((source, successor) -> {
            if (!sources.contains(source)) {
                sources.add(Math.max(0, sources.indexOf(PropertySource.named(successor))), source);
            }
        });
        return new Snapshot(sources, ambient(List.of()), previous);
    }

    /** What differs for the beans that are built from {@code used}, and for the {@code Environment}. */
    public Changes compare(Snapshot before, Snapshot after, Set<ConfigurationPropertyName> used) {
        List<ConfigurationPropertySource> above = new ArrayList<>();
        ConfigurationPropertySources.from(above()).forEach(above::add);
        return Changes.between(
                before,
                after,
                name -> above.stream().anyMatch(source -> source.getConfigurationProperty(name) != null),
                used);
    }

    public StartUpOnly startUpOnly() {
        return startUpOnly;
    }

    private List<PropertySource<?>> above() {
        return live.stream()
                .takeWhile(source -> !source.getName().equals(SnapshotPropertySource.NAME))
                .filter(source -> !source.equals(tap))
                .filter(source -> !ConfigurationPropertySources.isAttachedConfigurationPropertySource(source))
                .toList();
    }

    private Map<String, Object> ambient(List<PropertySource<?>> except) {
        Map<String, Object> values = new HashMap<>();
        for (PropertySource<?> source : live) {
            if (source instanceof MapPropertySource map
                    && !(source instanceof SystemEnvironmentPropertySource)
                    && !except.contains(source)) {
                for (String key : map.getPropertyNames()) {
                    values.computeIfAbsent(key, map::getProperty);
                }
            }
        }
        return values;
    }

    /** What variables, arguments and the like set the keys at or below {@code used} to, for keeping it out of messages. */
    public Stream<String> valuesOutsideConfigData(List<String> used) {
        Set<ConfigurationPropertyName> names = used.stream().map(Keys::nameOf).collect(Collectors.toSet());
        List<PropertySource<?>> others = live.stream()
                .filter(source -> !source.getName().equals(SnapshotPropertySource.NAME))
                .toList();
        Stream<Object> asked = others.stream().flatMap(source -> used.stream().map(source::getProperty));
        Stream<Object> below = StreamSupport.stream(
                        ConfigurationPropertySources.from(others).spliterator(), false)
                .flatMap(source -> source instanceof IterableConfigurationPropertySource all
                        ? all.stream()
                                .filter(name -> Keys.upFrom(name).anyMatch(names::contains))
                                .map(all::getConfigurationProperty)
                        : Stream.empty())
                .filter(Objects::nonNull)
                .map(ConfigurationProperty::getValue);
        return Stream.concat(asked, below).filter(Objects::nonNull).map(String::valueOf);
    }
}
