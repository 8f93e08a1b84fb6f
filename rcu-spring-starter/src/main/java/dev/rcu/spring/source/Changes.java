package dev.rcu.spring.source;

import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;

/** The keys in which two snapshots differ. */
public final class Changes {

    private final List<String> keys;
    private final Set<ConfigurationPropertyName> touched = new HashSet<>();

    private Changes(Set<String> keys) {
        this.keys = List.copyOf(keys);
        for (String key : keys) {
            Keys.upFrom(Keys.nameOf(key))
                    .takeWhile(name -> !touched.contains(name))
                    .toList()
                    .forEach(touched::add);
            touched.add(ConfigurationPropertyName.EMPTY);
        }
    }

    /**
     * @param overridden whether an argument or the like hides a name, so that changing it in a file changes nothing
     * @param used what protected beans are built from. Other ambient properties come and go as the application runs.
     */
    static Changes between(
            Snapshot before,
            Snapshot after,
            Predicate<ConfigurationPropertyName> overridden,
            Set<ConfigurationPropertyName> used) {
        Set<String> keys = new TreeSet<>();
        for (Setting setting : after.settings().values()) {
            if (!setting.sameAs(before.settings().get(setting.key())) && !overridden.test(setting.name())) {
                keys.add(setting.key());
            }
        }
        for (Setting setting : before.settings().values()) {
            if (!after.settings().containsKey(setting.key()) && !overridden.test(setting.name())) {
                keys.add(setting.key());
            }
        }
        Stream.concat(before.ambient().keySet().stream(), after.ambient().keySet().stream())
                .filter(key -> !Objects.equals(
                        before.ambient().get(key), after.ambient().get(key)))
                .filter(key -> Keys.isCovered(key, used))
                .forEach(keys::add);
        return new Changes(keys);
    }

    /** Sorted, and spelt as in their source. */
    public List<String> keys() {
        return keys;
    }

    public boolean affect(Set<ConfigurationPropertyName> used) {
        return used.stream().anyMatch(touched::contains);
    }
}
