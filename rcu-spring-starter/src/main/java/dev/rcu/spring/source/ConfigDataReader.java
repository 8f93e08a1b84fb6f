package dev.rcu.spring.source;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.boot.context.config.ConfigDataEnvironmentPostProcessor;
import org.springframework.boot.env.ConfigTreePropertySource;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.OriginTrackedValue;
import org.springframework.boot.origin.TextResourceOrigin;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.PropertySource;
import org.springframework.util.ReflectionUtils;

/** Has Boot read its config data again, into a scratch environment. */
final class ConfigDataReader {

    /** Found by shape, because its third parameter's type is in different packages in Boot 3 and 4. */
    private static final Method APPLY_TO = Stream.of(ConfigDataEnvironmentPostProcessor.class.getMethods())
            .filter(method -> method.getName().equals("applyTo") && method.getParameterCount() == 4)
            .filter(method -> method.getParameterTypes()[3] == Collection.class)
            .findFirst()
            .orElseThrow();

    private final ClassLoader classLoader;

    ConfigDataReader(ClassLoader classLoader) {
        this.classLoader = classLoader;
    }

    /** Boot keeps no record of which sources it loaded, but its two loaders name them alike. */
    static boolean isConfigData(PropertySource<?> source) {
        return source instanceof ConfigTreePropertySource || source.getName().startsWith("Config resource '");
    }

    List<PropertySource<?>> read(List<PropertySource<?>> inputs, String[] profiles) {
        ConfigurableEnvironment scratch = new AbstractEnvironment() {};
        inputs.forEach(scratch.getPropertySources()::addLast);
        ConfigFiles files = new ConfigFiles(classLoader);
        try {
            ReflectionUtils.invokeMethod(APPLY_TO, null, scratch, files, null, List.of(profiles));
            return scratch.getPropertySources().stream()
                    .filter(source -> !inputs.contains(source))
                    .<PropertySource<?>>map(ConfigDataReader::freeze)
                    .toList();
        } catch (RuntimeException | StackOverflowError failure) {
            throw new Rejection(SourceFaults.explain(failure, files));
        }
    }

    /** A config tree reads each file on first use; this reads them now, so that they belong to one version. */
    static PropertySource<?> freeze(PropertySource<?> source) {
        if (!(source instanceof ConfigTreePropertySource tree)) {
            return source;
        }
        Map<String, Object> values = new LinkedHashMap<>();
        for (String key : tree.getPropertyNames()) {
            // A link to nowhere troubles Boot only if somebody asks for it.
            Origin origin = tree.getOrigin(key);
            if (origin instanceof TextResourceOrigin file
                    && file.getResource() != null
                    && file.getResource().isReadable()) {
                CharSequence value = requireNonNull(tree.getProperty(key));
                int unused = value.length();
                values.put(key, OriginTrackedValue.of(value, origin));
            }
        }
        return new OriginTrackedMapPropertySource(tree.getName(), values, true);
    }
}
