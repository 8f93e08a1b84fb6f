package dev.rcu.spring.source;

import java.util.Map;
import org.springframework.core.env.CompositePropertySource;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.PropertySource;

/**
 * System properties that post-processors have changed for a snapshot which is not live yet. Only that snapshot shows them.
 *
 * @param shown the values as the application's wrappers give them
 */
record PendingWrites(Map<String, String> values, PropertySource<?> shown) {

    private static final String NAME = "rcuPendingSystemProperties";

    static final PendingWrites NONE = new PendingWrites(Map.of(), new MapPropertySource(NAME, Map.of()));

    static PendingWrites of(Map<String, String> values, Wrappers wrappers) {
        return values.isEmpty()
                ? NONE
                : new PendingWrites(values, wrappers.apply(new MapPropertySource(NAME, Map.copyOf(values)), null));
    }

    /** The source itself, unless it is that of the system properties. */
    PropertySource<?> over(PropertySource<?> source) {
        if (values.isEmpty() || !source.getName().equals(SystemWrites.SOURCE)) {
            return source;
        }
        CompositePropertySource both = new CompositePropertySource(source.getName());
        both.addPropertySource(shown);
        both.addPropertySource(source);
        return both;
    }
}
