package dev.rcu.spring.generation;

import java.util.BitSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;

/** One incarnation of a protected bean, and what it was built from. Generations share it until that changes. */
final class Instance {

    final ProtectedBean definition;
    final Object bean;
    final long builtFor;
    final Set<ConfigurationPropertyName> usedKeys;

    /** The indexes of the protected beans that it was given or called while it was built. */
    final BitSet dependencies;

    private final @Nullable Runnable destruction;
    private final AtomicBoolean closed = new AtomicBoolean();

    Instance(Creation creation, Object bean, long builtFor) {
        this.definition = creation.definition;
        this.bean = bean;
        this.builtFor = builtFor;
        this.usedKeys = creation.usedNames();
        this.dependencies = creation.dependencies;
        this.destruction = creation.destruction;
    }

    boolean needsClosing() {
        return destruction != null;
    }

    /** Runs the bean's destruction callbacks, once. Spring logs and swallows their exceptions. */
    void close() {
        if (destruction != null && closed.compareAndSet(false, true)) {
            destruction.run();
        }
    }
}
