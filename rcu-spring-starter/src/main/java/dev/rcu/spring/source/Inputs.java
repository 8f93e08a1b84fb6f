package dev.rcu.spring.source;

import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.springframework.beans.BeanUtils;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.StandardEnvironment;

/** What an {@code Environment} held before any post-processor ran. */
final class Inputs {

    /** The source that Boot keeps last. */
    static final String DEFAULTS = "defaultProperties";

    final Map<String, String> systemProperties = SystemWrites.now();

    private final Class<? extends ConfigurableEnvironment> type;
    private final List<PropertySource<?>> sources;
    private final String[] activeProfiles;
    private final String[] defaultProfiles;

    Inputs(ConfigurableEnvironment environment, List<PropertySource<?>> sources) {
        this.type = environment.getClass();
        this.sources = sources.stream().<PropertySource<?>>map(Inputs::copy).toList();
        this.activeProfiles = environment.getActiveProfiles();
        this.defaultProfiles = environment.getDefaultProfiles();
    }

    /** Post-processors write into these maps. System properties are the process's own, and stay shared. */
    private static PropertySource<?> copy(PropertySource<?> source) {
        return isSystemProperties(source) ? source : Contents.copyIfWritable(source);
    }

    private static boolean isSystemProperties(PropertySource<?> source) {
        return source.getName().equals(SystemWrites.SOURCE);
    }

    /** An environment as the post-processors first found it, which they may do with as they like. */
    ConfigurableEnvironment newEnvironment(SystemWrites.Trial trial) {
        // Boot's own classes differ from the standard one in how they resolve keys and profiles.
        ConfigurableEnvironment scratch = type.getName().startsWith("org.springframework.boot.")
                ? BeanUtils.instantiateClass(type)
                : new StandardEnvironment();
        MutablePropertySources list = scratch.getPropertySources();
        list.stream().map(PropertySource::getName).toList().forEach(list::remove);
        sources.forEach(source -> list.addLast(
                isSystemProperties(source) && source.getSource() instanceof Properties
                        ? trial.source()
                        : copy(source)));
        scratch.setActiveProfiles(activeProfiles);
        scratch.setDefaultProfiles(defaultProfiles);
        ConfigurationPropertySources.attach(scratch);
        return scratch;
    }

    /** Whether a post-processor made this source, or wrote to it. */
    boolean isProduced(PropertySource<?> source) {
        if (isSystemProperties(source)) {
            return false;
        }
        PropertySource<?> input = Contents.named(sources, source.getName());
        if (input == null) {
            return !Contents.isRandom(source);
        }
        return input instanceof MapPropertySource before
                && source instanceof MapPropertySource after
                && !before.getSource().equals(after.getSource());
    }
}
