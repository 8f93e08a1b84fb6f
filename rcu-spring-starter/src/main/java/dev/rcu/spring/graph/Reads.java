package dev.rcu.spring.graph;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.rcu.spring.source.Changes;
import dev.rcu.spring.source.Keys;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;

/** What one bean or instance was built from. It grows until the bean is ready to serve. */
public final class Reads {

    /** Each as it was spelt, the latest last. A key stands for all below it too, such as a map's entries. */
    @GuardedBy("this")
    private final Set<String> keys = new LinkedHashSet<>();

    @GuardedBy("this")
    private final Set<String> beans = new LinkedHashSet<>();

    private volatile @Nullable String lastKey;
    private volatile @Nullable Set<ConfigurationPropertyName> names;
    private volatile boolean listsKeys;

    public synchronized void addKey(String key) {
        lastKey = key;
        for (int end = 1; end < key.length(); end++) {
            if ((key.charAt(end) == '.' || key.charAt(end) == '[') && keys.contains(key.substring(0, end))) {
                return;
            }
        }
        if (keys.add(key)) {
            names = null;
        }
    }

    /** A protected bean that was given or called. */
    public synchronized void addBean(String name) {
        beans.add(name);
    }

    /** One who lists a source's keys may take any value from it unheard. */
    public void noteListing() {
        listsKeys = true;
    }

    public boolean listsKeys() {
        return listsKeys;
    }

    public void addAll(Reads other) {
        other.keys().forEach(this::addKey);
        other.beans().forEach(this::addBean);
        if (other.listsKeys) {
            noteListing();
        }
    }

    /** As {@link #addAll}, but the last key stays the one that this bean asked for itself. */
    public void addIndirectly(Reads other) {
        String own = lastKey;
        addAll(other);
        lastKey = own;
    }

    public synchronized List<String> keys() {
        return List.copyOf(keys);
    }

    public @Nullable String lastKey() {
        return lastKey;
    }

    public synchronized Set<ConfigurationPropertyName> names() {
        Set<ConfigurationPropertyName> known = names;
        if (known == null) {
            known = Keys.namesOf(keys);
            names = known;
        }
        return known;
    }

    public synchronized List<String> beans() {
        return List.copyOf(beans);
    }

    public boolean isAffectedBy(Changes changes) {
        return listsKeys || changes.affect(names());
    }
}
