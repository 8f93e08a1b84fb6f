package dev.rcu.spring.graph;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** A change of keys, made or only considered, as it bears on what beans have read. */
public interface Edit {

    /** The changed keys among these. */
    List<String> keysIn(Reads reads);

    /** The changed keys behind what was taken out of a protected bean. */
    List<String> keysIn(Copy copy);

    default Set<String> keysIn(Graph.Trace trace) {
        Set<String> keys = new TreeSet<>(keysIn(trace.reads()));
        trace.copies().forEach(copy -> keys.addAll(keysIn(copy)));
        return keys;
    }
}
