package dev.rcu.spring.generation;

import static java.util.Objects.requireNonNull;

import java.util.BitSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.context.Lifecycle;

/** One incarnation of a protected bean, and what it was built from. Generations share it until that changes. */
final class Instance {

    private static final AtomicLong SERIALS = new AtomicLong();

    /** Grows in the order of creation. */
    final long serial = SERIALS.incrementAndGet();

    final ProtectedBean definition;
    final Object bean;
    final long builtFor;
    final Set<ConfigurationPropertyName> usedKeys;

    /** The indexes of the protected beans that it was given or called while it was built. */
    final BitSet dependencies;

    private final @Nullable Runnable destruction;
    private final AtomicReference<@Nullable Loans> loans = new AtomicReference<>();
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
        return destruction != null || bean instanceof Lifecycle;
    }

    /** Made on first use, so that only a DataSource needs java.sql. */
    Loans loans() {
        if (loans.get() == null) {
            loans.compareAndSet(null, new Loans());
        }
        return requireNonNull(loans.get());
    }

    boolean isLent() {
        Loans made = loans.get();
        return made != null && !made.areAllReturned();
    }

    /** Stops the bean and runs its destruction callbacks, once. Spring logs and swallows their exceptions. */
    void close() {
        if (closed.compareAndSet(false, true)) {
            Lifecycles.stop(this);
            if (destruction != null) {
                destruction.run();
            }
        }
    }
}
