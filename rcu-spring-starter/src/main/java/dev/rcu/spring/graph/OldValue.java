package dev.rcu.spring.graph;

import dev.rcu.spring.source.Fault;
import dev.rcu.spring.source.Keys;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;

/**
 * A part of the application that keeps what it made of some keys at its start.
 *
 * @param bean null if it is no bean that keeps them
 * @param cause who keeps them, and what to do, to follow the first key in a sentence
 */
public record OldValue(List<String> keys, @Nullable String bean, String cause) {

    public Fault asFault() {
        String more = keys.size() == 1 ? "" : " (so too for " + (keys.size() - 1) + " more of the changed keys)";
        return new Fault(keys.get(0), null, null, bean, cause + more);
    }

    /** Without the keys under these names, and so without those who keep no other. */
    public static List<OldValue> without(List<OldValue> values, Set<ConfigurationPropertyName> followed) {
        return values.stream()
                .map(value -> new OldValue(
                        value.keys.stream()
                                .filter(key -> !Keys.isCovered(key, followed))
                                .toList(),
                        value.bean,
                        value.cause))
                .filter(value -> !value.keys.isEmpty())
                .toList();
    }
}
