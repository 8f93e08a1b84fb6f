package dev.rcu.spring.source;

import java.lang.reflect.Method;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.config.ConfigDataEnvironmentPostProcessor;
import org.springframework.boot.env.ConfigTreePropertySource;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.PropertiesPropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.function.SingletonSupplier;

/** Has Boot read its config data again, into a scratch environment, and sees to it that the files held still. */
final class ConfigDataReader {

    /** Found by shape, because its third parameter's type is in different packages in Boot 3 and 4. */
    private static final Method APPLY_TO = Stream.of(ConfigDataEnvironmentPostProcessor.class.getMethods())
            .filter(method -> method.getName().equals("applyTo") && method.getParameterCount() == 4)
            .filter(method -> method.getParameterTypes()[3] == Collection.class)
            .findFirst()
            .orElseThrow();

    private static final int ATTEMPTS = 5;

    private final ClassLoader classLoader;
    private final Limits limits;
    private final SingletonSupplier<Boolean> onlyBootsLoaders;

    /** It only grows: a rejected file may have dropped an import that the live generation still has. */
    private volatile Places places = Places.NONE;

    ConfigDataReader(ClassLoader classLoader, Limits limits) {
        this.classLoader = classLoader;
        this.limits = limits;
        this.onlyBootsLoaders = SingletonSupplier.of(() -> Reading.hasOnlyBootsLoaders(classLoader));
    }

    /** Boot keeps no record of which sources it loaded, so they go by their names. */
    static boolean isConfigData(PropertySource<?> source) {
        return source instanceof ConfigTreePropertySource
                || source.getName().startsWith("Config resource '")
                || ConfigServer.isItsSource(source);
    }

    Stamp stamp() {
        return places.stamp();
    }

    /** A reading counts only if all its files were the same before and after, so it never mixes two saves. */
    Result read(List<PropertySource<?>> inputs, String[] profiles) {
        for (int attempt = 1; ; attempt++) {
            Stamp before = stamp();
            Reading reading = new Reading(classLoader, limits, onlyBootsLoaders.obtain());
            List<PropertySource<?>> sources = List.of();
            Rejection rejection = null;
            try {
                sources = readOnce(reading, inputs, profiles);
            } catch (Rejection e) {
                rejection = e;
            }
            places = places.and(reading.places());
            Stamp after = stamp();
            if (after.equals(before) || (rejection != null && after.agreesWith(before))) {
                return new Result(after, sources, reading.warnings, rejection);
            }
            if (attempt == ATTEMPTS) {
                return new Result(
                        before, List.of(), List.of(), Rejection.retryable(Fault.of("the files keep changing")));
            }
        }
    }

    private List<PropertySource<?>> readOnce(Reading reading, List<PropertySource<?>> inputs, String[] profiles) {
        ConfigurableEnvironment scratch = new AbstractEnvironment() {};
        inputs.stream().map(ConfigDataReader::fixed).forEach(scratch.getPropertySources()::addLast);
        try {
            try {
                reading.during(
                        () -> ReflectionUtils.invokeMethod(APPLY_TO, null, scratch, reading, null, List.of(profiles)));
            } finally {
                reading.noteFolders(scratch);
            }
            if (inputs.contains(ConfigServer.failFast())
                    && !ConfigServer.hasAnswered(
                            scratch.getPropertySources().stream().toList())
                    && ConfigServer.isImported(scratch)) {
                throw ConfigServer.unavailable("");
            }
            scratch.getPropertySources().stream()
                    .filter(ConfigServer::isItsSource)
                    .forEach(reading.budget::addRemote);
            return scratch.getPropertySources().stream()
                    .filter(source -> !inputs.contains(source))
                    .<PropertySource<?>>map(source -> ConfigTrees.freeze(source, reading.budget))
                    .toList();
        } catch (Rejection rejection) {
            throw rejection;
        } catch (RuntimeException failure) {
            throw SourceFaults.explain(failure);
        }
    }

    /** Boot indexes a source that can change anew for each look-up. */
    private static PropertySource<?> fixed(PropertySource<?> input) {
        return input instanceof PropertiesPropertySource properties
                ? new OriginTrackedMapPropertySource(input.getName(), new HashMap<>(properties.getSource()), true)
                : input;
    }

    record Result(
            Stamp stamp,
            List<PropertySource<?>> sources,
            List<Fault> warnings,
            @Nullable Rejection rejection) {}
}
