package dev.rcu.spring.generation;

import dev.rcu.spring.source.Keys;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;

/** The notes taken while Spring creates one instance. Confined to the building thread. */
final class Creation {

    final ProtectedBean definition;
    final BitSet dependencies = new BitSet();

    /** Without those below another, such as a map's entries. */
    final Set<String> usedKeys = new HashSet<>();

    @Nullable
    String lastKey;

    /** Ordinary singletons that this creation set off. What they read is not this bean's business. */
    final Deque<String> nestedSingletons = new ArrayDeque<>();

    boolean started;

    /** Set as soon as the object exists, so that it can be closed if binding or initialising fails. */
    @Nullable
    Object unfinished;

    @Nullable
    Runnable destruction;

    Creation(ProtectedBean definition) {
        this.definition = definition;
    }

    /** Inner beans register theirs too, before the bean that contains them. */
    void onDestruction(Runnable callback) {
        Runnable inner = destruction;
        destruction = inner == null
                ? callback
                : () -> {
                    callback.run();
                    inner.run();
                };
    }

    void noteLookup(String key) {
        lastKey = key;
        for (int end = 1; end < key.length(); end++) {
            if ((key.charAt(end) == '.' || key.charAt(end) == '[') && usedKeys.contains(key.substring(0, end))) {
                return;
            }
        }
        usedKeys.add(key);
    }

    Set<ConfigurationPropertyName> usedNames() {
        return usedKeys.stream().map(Keys::nameOf).collect(Collectors.toCollection(HashSet::new));
    }
}
