package dev.rcu.spring.source;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;

/** A snapshot to make again, with the credentials that have been issued since. It keeps nothing open. */
public final class Memory {

    final Snapshot snapshot;

    /** Whether the snapshot will have been released by the time this is used. */
    final boolean past;

    private final Origins origins;
    private final Set<String> issued = new HashSet<>();

    /** Of the sources that may be closed. */
    private final Map<String, PropertySource<?>> copies = new HashMap<>();

    /** Call this while the snapshot is open. */
    Memory(Origins origins, Snapshot snapshot, boolean past) {
        this.origins = origins;
        this.snapshot = snapshot;
        this.past = past;
        for (PropertySource<?> source : snapshot.production.loaded()) {
            if (origins.isIssued(source)) {
                issued.add(source.getName());
            } else if (past && !Contents.isImmutable(source)) {
                copies.put(source.getName(), copyOf(source));
            }
        }
    }

    private PropertySource<?> copyOf(PropertySource<?> source) {
        Map<String, Object> values = new LinkedHashMap<>();
        for (String key : source instanceof EnumerablePropertySource ? Contents.keysOf(source) : origins.asked) {
            Object value = Contents.valueOf(source, key);
            if (value != null && value != Contents.UNREADABLE) {
                values.put(key, value);
            }
        }
        return Contents.like(source, values);
    }

    /** What stands for one of the snapshot's sources now. */
    PropertySource<?> recall(PropertySource<?> source, Snapshot live) {
        PropertySource<?> namesake = Contents.named(live.production.loaded(), source.getName());
        if (!issued.contains(source.getName())) {
            return Contents.isSameObject(source, namesake) ? source : copies.getOrDefault(source.getName(), source);
        }
        if (namesake == null && past) {
            throw new Rejection(Fault.of("the previous configuration had credentials from " + Fault.nameOf(source)
                    + ", which have been given back; put that configuration back into the sources"));
        }
        return namesake != null ? namesake : origins.renewed(source);
    }

    /** A bean reads such a file itself, so it would get the new content under the old configuration's name. */
    void refuseOverwrittenFiles() {
        snapshot.given.again().changedSince(snapshot.given).values().stream()
                .sorted()
                .findFirst()
                .ifPresent(label -> {
                    throw new Rejection(Fault.at(
                            label, null, "names a file that has changed since, and no copy is kept; put it back"));
                });
    }
}
