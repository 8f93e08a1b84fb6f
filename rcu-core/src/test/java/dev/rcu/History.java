package dev.rcu;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * A record of sections and grace periods, held against the rule in McKenney and Walpole's "RCU Semantics: A First
 * Attempt": between a removal and its reclamation, each thread must at some moment have left all the sections that it
 * has entered (equation 8), counting only those of that grace period's own instance of RCU (equation 11).
 *
 * <p>Record a section's bounds from inside it, and a grace period's from outside. Then no sound run looks unsound.
 */
final class History {

    enum Kind {
        ENTER,
        EXIT,
        REMOVE,
        RECLAIM
    }

    /** @param actor the thread for a section's events, and the removed element for the other two */
    record Event(Kind kind, Object instance, Object actor) {}

    private final Queue<Event> events = new ConcurrentLinkedQueue<>();

    History add(Kind kind, Object instance, Object actor) {
        events.add(new Event(kind, instance, actor));
        return this;
    }

    long count(Kind kind) {
        return events.stream().filter(event -> event.kind == kind).count();
    }

    List<String> violations() {
        List<String> violations = new ArrayList<>();
        Map<Object, Replay> instances = new HashMap<>();
        for (Event event : events) {
            instances.computeIfAbsent(event.instance, instance -> new Replay()).apply(event, violations);
        }
        return violations;
    }

    private static final class Replay {

        /** Entries less exits, for the threads where that is not zero. */
        private final Map<Object, Integer> depths = new HashMap<>();

        /** For each removed element, the threads that have had no quiescent moment since. */
        private final Map<Object, Set<Object>> holdouts = new HashMap<>();

        void apply(Event event, List<String> violations) {
            switch (event.kind) {
                case ENTER -> depths.merge(event.actor, 1, Integer::sum);
                case EXIT -> {
                    if (depths.computeIfPresent(event.actor, (thread, depth) -> depth == 1 ? null : depth - 1)
                            == null) {
                        holdouts.values().forEach(threads -> threads.remove(event.actor));
                    }
                }
                case REMOVE -> holdouts.put(event.actor, new HashSet<>(depths.keySet()));
                case RECLAIM ->
                    holdouts.remove(event.actor).forEach(thread -> violations.add(event.actor + " under " + thread));
            }
        }
    }
}
