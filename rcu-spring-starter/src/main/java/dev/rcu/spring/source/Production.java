package dev.rcu.spring.source;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.PropertySource;

/**
 * What one pass of Boot's post-processors left in an {@code Environment}.
 *
 * @param all every source, highest precedence first
 * @param loaded the config data as its loaders made it
 * @param remote the imported locations that are not on this machine
 * @param failures by the name of the post-processor that threw
 * @param lookups the keys that the post-processors after config data asked for
 * @param systemWrites the system properties that they set in a reload, which the JVM has not seen
 */
record Production(
        List<PropertySource<?>> all,
        List<PropertySource<?>> loaded,
        List<String> profiles,
        Set<String> remote,
        Map<String, Throwable> failures,
        Set<String> lookups,
        Map<String, String> systemWrites) {

    static List<PropertySource<?>> sourcesOf(ConfigurableEnvironment environment) {
        return environment.getPropertySources().stream()
                .filter(source -> !ConfigurationPropertySources.isAttachedConfigurationPropertySource(source))
                .filter(source -> !(source instanceof LookupTap))
                .toList();
    }

    static List<String> profilesOf(ConfigurableEnvironment environment) {
        String[] active = environment.getActiveProfiles();
        return List.of(active.length > 0 ? active : environment.getDefaultProfiles());
    }

    @Nullable
    PropertySource<?> source(String name) {
        return Contents.named(all, name);
    }

    boolean isLoaded(String name) {
        return Contents.named(loaded, name) != null;
    }
}
