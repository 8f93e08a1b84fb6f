package dev.rcu.spring.generation;

import dev.rcu.spring.graph.Reads;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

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

    /** Shared with any other instance that is the same object. */
    public final Life life;

    private final AtomicBoolean holding = new AtomicBoolean(true);

    public Instance(int index, String name, Object bean, long builtFor, Reads reads, Life life) {
        this.index = index;
        this.name = name;
        this.bean = bean;
        this.builtFor = builtFor;
        this.reads = reads;
        this.life = life;
    }

    public boolean holdsItsLife() {
        return holding.get();
    }

    /** True the first time only. */
    boolean letGo() {
        return holding.compareAndSet(true, false);
    }
}
