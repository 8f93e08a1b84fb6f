package dev.rcu.spring.source;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;

/** The keys in which two snapshots differ. */
public final class Changes {

    private final List<String> keys;
    private final boolean inConfigData;

    /** The names in use that a change is at or below. */
    private final Set<ConfigurationPropertyName> touched = new HashSet<>();

    private Changes(Set<String> keys, boolean inConfigData, Set<ConfigurationPropertyName> used) {
        this.keys = List.copyOf(keys);
        this.inConfigData = inConfigData;
        keys.stream()
                .flatMap(key -> Keys.upFrom(Keys.nameOf(key)))
                .filter(used::contains)
                .forEach(touched::add);
        touched.add(ConfigurationPropertyName.EMPTY);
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
        keys.addAll(reordered(before, after, used));
        boolean inConfigData = !keys.isEmpty();
        Stream.concat(before.ambient().keySet().stream(), after.ambient().keySet().stream())
                .filter(key -> !Objects.equals(
                        before.ambient().get(key), after.ambient().get(key)))
                .filter(key -> Keys.isCovered(key, used))
                .forEach(keys::add);
        return new Changes(keys, inConfigData, used);
    }

    /** The maps in use whose entries have changed places. A bound map keeps the order of the file. */
    private static List<String> reordered(Snapshot before, Snapshot after, Set<ConfigurationPropertyName> used) {
        List<String> first = before.settings().keySet().stream()
                .filter(after.settings()::containsKey)
                .toList();
        List<String> second = after.settings().keySet().stream()
                .filter(before.settings()::containsKey)
                .toList();
        if (first.equals(second)) {
            return List.of();
        }
        Map<ConfigurationPropertyName, List<String>> was = byUsedAncestor(first, used);
        return byUsedAncestor(second, used).entrySet().stream()
                .filter(entries -> !entries.getValue().equals(was.get(entries.getKey())))
                .map(entries -> entries.getKey().toString())
                .toList();
    }

    private static Map<ConfigurationPropertyName, List<String>> byUsedAncestor(
            List<String> keys, Set<ConfigurationPropertyName> used) {
        Map<ConfigurationPropertyName, List<String>> groups = new HashMap<>();
        for (String key : keys) {
            Keys.upFrom(Keys.nameOf(key))
                    .filter(used::contains)
                    .forEach(ancestor -> groups.computeIfAbsent(ancestor, name -> new ArrayList<>())
                            .add(key));
        }
        return groups;
    }

    /** Whether a file changed, and not only a system property or the like. */
    public boolean touchConfigData() {
        return inConfigData;
    }

    /** Sorted, and spelt as in their source. */
    public List<String> keys() {
        return keys;
    }

    public boolean affect(Set<ConfigurationPropertyName> used) {
        return used.stream().anyMatch(touched::contains);
    }
}
