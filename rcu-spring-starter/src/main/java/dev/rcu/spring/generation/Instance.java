package dev.rcu.spring.generation;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.graph.Reads;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.context.Lifecycle;

/** One incarnation of a protected bean, and what it was built from. Generations share it until that changes. */
public final class Instance {

    private static final AtomicLong SERIALS = new AtomicLong();

    /** Grows in the order of creation. */
    public final long serial = SERIALS.incrementAndGet();

    /** The bean's place in each generation. */
    public final int index;

    public final String name;
    public final Object bean;
    public final long builtFor;
    public final Reads reads;

    private final @Nullable Runnable destruction;
    private final AtomicReference<@Nullable Loans> loans = new AtomicReference<>();
    private final AtomicBoolean closed = new AtomicBoolean();

    public Instance(int index, String name, Object bean, long builtFor, Reads reads, @Nullable Runnable destruction) {
        this.index = index;
        this.name = name;
        this.bean = bean;
        this.builtFor = builtFor;
        this.reads = reads;
        this.destruction = destruction;
    }

    public boolean needsClosing() {
        return destruction != null || bean instanceof Lifecycle;
    }

    /** Made on first use, so that only a DataSource needs java.sql. */
    public Loans loans() {
        if (loans.get() == null) {
            loans.compareAndSet(null, new Loans());
        }
        return requireNonNull(loans.get());
    }

    public boolean isLent() {
        Loans made = loans.get();
        return made != null && !made.areAllReturned();
    }

    /** Stops the bean and runs its destruction callbacks, once. Spring logs and swallows their exceptions. */
    public void close() {
        if (closed.compareAndSet(false, true)) {
            Lifecycles.stop(this);
            if (destruction != null) {
                destruction.run();
            }
        }
    }
}
