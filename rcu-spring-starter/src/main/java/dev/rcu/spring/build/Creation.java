package dev.rcu.spring.build;

import dev.rcu.spring.graph.Reads;
import dev.rcu.spring.publish.ProtectedBean;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One instance while Spring creates it. Confined to the building thread. */
final class Creation {

    final ProtectedBean definition;
    final Reads reads = new Reads();

    /** Ordinary singletons that this creation set off. What they read is not this bean's business. */
    final Deque<String> nestedSingletons = new ArrayDeque<>();

    boolean started;

    /** What its {@code @Bean} method had within reach before it ran. */
    @Nullable
    Set<Object> older;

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
}
