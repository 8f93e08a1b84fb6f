package dev.rcu.spring.integration.logging;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.source.Keys;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggerConfiguration;
import org.springframework.boot.logging.LoggerGroups;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.core.ResolvableType;
import org.springframework.core.env.Environment;
import org.springframework.util.MultiValueMap;

/**
 * Applies {@code logging.level} and {@code logging.group} when a reload goes live. It touches only the loggers for which
 * the configuration has changed, so a level that an operator has set by other means stays.
 */
public final class LogLevels implements Callback {

    private static final Set<ConfigurationPropertyName> KEYS = Keys.namesOf(List.of("logging.level", "logging.group"));

    private final LoggingSystem system;
    private final LoggerGroups groups;
    private final Environment environment;

    /** Boot's own, such as {@code web} and {@code sql}. */
    private final Map<String, List<String>> builtIn = new HashMap<>();

    /** The levels that loggers had, as from {@code logback.xml}, before a reload first gave them one. */
    private final Map<String, LogLevel> displaced = new ConcurrentHashMap<>();

    private volatile Settings live;

    public LogLevels(LoggingSystem system, LoggerGroups groups, Environment environment) {
        this.system = system;
        this.groups = groups;
        this.environment = environment;
        groups.forEach(group -> builtIn.put(group.getName(), group.getMembers()));
        builtIn.keySet().removeAll(boundGroups().keySet());
        this.live = read();
    }

    @Override
    public void inspect(Candidate candidate) {
        if (candidate.changes().affect(KEYS)) {
            candidate.check("logging", () -> {
                Settings next = read();
                candidate.whenLive(() -> apply(next));
            });
        }
    }

    private Map<String, List<String>> boundGroups() {
        ResolvableType type = ResolvableType.forClassWithGenerics(MultiValueMap.class, String.class, String.class)
                .asMap();
        return Binder.get(environment)
                .bind("logging.group", Bindable.<Map<String, List<String>>>of(type))
                .orElseGet(Map::of);
    }

    private Settings read() {
        Map<String, List<String>> members = new HashMap<>(builtIn);
        members.putAll(boundGroups());
        return new Settings(
                Binder.get(environment)
                        .bind("logging.level", Bindable.mapOf(String.class, LogLevel.class))
                        .orElseGet(Map::of),
                members);
    }

    private void apply(Settings next) {
        Settings previous = live;
        live = next;
        Map<String, LogLevel> before = previous.byLogger();
        Map<String, LogLevel> after = next.byLogger();
        after.forEach((logger, level) -> {
            if (!before.containsKey(logger)) {
                Optional.ofNullable(system.getLoggerConfiguration(logger))
                        .map(LoggerConfiguration::getConfiguredLevel)
                        .ifPresent(own -> displaced.put(logger, own));
            }
            if (level != before.get(logger)) {
                set(logger, level);
            }
        });
        before.keySet().stream()
                .filter(logger -> !after.containsKey(logger))
                .forEach(logger -> set(logger, displaced.remove(logger)));
        showGroups(previous, next);
    }

    /** The root has no parent to take a level from. */
    private void set(String logger, @Nullable LogLevel level) {
        if (logger.equals(LoggingSystem.ROOT_LOGGER_NAME)) {
            system.setLogLevel(null, requireNonNullElse(level, LogLevel.INFO));
        } else {
            system.setLogLevel(logger, level);
        }
    }

    /** For Actuator's {@code loggers} endpoint. Boot cannot remove a group, but it ignores an empty one. */
    private void showGroups(Settings previous, Settings next) {
        Stream.concat(previous.groups.keySet().stream(), next.groups.keySet().stream())
                .distinct()
                .forEach(name -> {
                    List<String> members = next.groups.getOrDefault(name, List.of());
                    if (!members.equals(previous.groups.get(name))
                            || next.levels.get(name) != previous.levels.get(name)) {
                        groups.putAll(Map.of(name, members));
                        requireNonNull(groups.get(name))
                                .configureLogLevel(next.levels.get(name), (logger, level) -> {});
                    }
                });
    }

    private record Settings(Map<String, LogLevel> levels, Map<String, List<String>> groups) {

        /** As at start-up, the last entry that names a logger wins. */
        Map<String, LogLevel> byLogger() {
            Map<String, LogLevel> byLogger = new LinkedHashMap<>();
            levels.forEach((name, level) -> {
                List<String> members = groups.getOrDefault(name, List.of());
                for (String logger : members.isEmpty() ? List.of(name) : members) {
                    byLogger.put(
                            logger.equalsIgnoreCase(LoggingSystem.ROOT_LOGGER_NAME)
                                    ? LoggingSystem.ROOT_LOGGER_NAME
                                    : logger,
                            level);
                }
            });
            return byLogger;
        }
    }
}
