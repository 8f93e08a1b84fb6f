package dev.rcu.spring.source;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.springframework.core.env.PropertySource;

/**
 * The application's own list of sources: those of the start-up, with all that it has done to the list since. Immutable.
 *
 * @param removed the names that it has taken out, which a reload must not bring back
 */
record Arrangement(List<PropertySource<?>> sources, Set<String> removed) {

    /** Puts a source before the first of the successors that is in this list, or else last. */
    Arrangement with(PropertySource<?> source, List<PropertySource<?>> successors) {
        List<PropertySource<?>> next = new ArrayList<>(sources);
        next.remove(source);
        int index = successors.stream()
                .mapToInt(next::indexOf)
                .filter(found -> found >= 0)
                .findFirst()
                .orElse(next.size());
        next.add(index, source);
        Set<String> stillRemoved = new HashSet<>(removed);
        stillRemoved.remove(source.getName());
        return new Arrangement(List.copyOf(next), stillRemoved);
    }

    Arrangement without(PropertySource<?> source) {
        Set<String> alsoRemoved = new HashSet<>(removed);
        alsoRemoved.add(source.getName());
        return new Arrangement(
                sources.stream().filter(each -> !each.equals(source)).toList(), alsoRemoved);
    }

    /** An equal one that no view has been computed from. */
    Arrangement again() {
        return new Arrangement(sources, removed);
    }
}
