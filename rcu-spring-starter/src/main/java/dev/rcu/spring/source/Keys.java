package dev.rcu.spring.source;

import java.util.Collection;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;

/** Property keys by Boot's relaxed rules. */
public final class Keys {

    /** The keys that take effect without any bean. */
    public static final Set<ConfigurationPropertyName> FOLLOWED = Set.of(
            nameOf("rcu.stall"),
            nameOf("rcu.source"),
            nameOf("rcu.rollout"),
            nameOf("config.client"),
            nameOf("logging.level"),
            nameOf("logging.group"));

    private Keys() {}

    public static ConfigurationPropertyName nameOf(String key) {
        return ConfigurationPropertyName.adapt(key, '.');
    }

    public static Set<ConfigurationPropertyName> namesOf(Collection<String> keys) {
        return keys.stream().map(Keys::nameOf).collect(Collectors.toSet());
    }

    /** The name, then its parent, and so on, without the empty root. */
    static Stream<ConfigurationPropertyName> upFrom(ConfigurationPropertyName name) {
        return Stream.iterate(name, next -> !next.isEmpty(), ConfigurationPropertyName::getParent);
    }

    /** The outermost list that {@code name} is part of, or else the name itself, which may hold a whole list. */
    static ConfigurationPropertyName listOf(ConfigurationPropertyName name) {
        for (int i = 1; i < name.getNumberOfElements(); i++) {
            if (name.isNumericIndex(i)) {
                return name.chop(i);
            }
        }
        return name;
    }

    /**
     * Whether one who asked for {@code used} depends on {@code key}. The binder asks for a map or list by its name before
     * it looks for entries, so asking for a name covers all below it.
     */
    public static boolean isCovered(String key, Set<ConfigurationPropertyName> used) {
        return used.contains(ConfigurationPropertyName.EMPTY)
                || upFrom(nameOf(key)).anyMatch(used::contains);
    }
}
