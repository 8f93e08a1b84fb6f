package dev.rcu.spring.generation;

import dev.rcu.spring.source.Snapshot;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A number, a snapshot of the properties, and one instance of each protected bean. */
public final class Generation extends View {

    private final long number;
    private final Snapshot snapshot;

    /** Complete and constant, except in the first generation while the context starts. */
    public final @Nullable Instance[] instances;

    /** The pins that were opened on it from inside another section, perhaps after its grace period had begun. */
    public final AtomicInteger forks = new AtomicInteger();

    private final IntFunction<Instance> createAtStartUp;
    private volatile boolean tried;

    public Generation(
            long number, Snapshot snapshot, @Nullable Instance[] instances, IntFunction<Instance> createAtStartUp) {
        this.number = number;
        this.snapshot = snapshot;
        this.instances = instances;
        this.createAtStartUp = createAtStartUp;
    }

    public Generation next(long nextNumber, Snapshot nextSnapshot, @Nullable Instance[] nextInstances) {
        return new Generation(nextNumber, nextSnapshot, nextInstances, createAtStartUp);
    }

    /** Whether it is, or has been, on trial. */
    public boolean isTried() {
        return tried;
    }

    public void noteTried() {
        tried = true;
    }

    public boolean has(Instance instance) {
        return instances[instance.index] == instance;
    }

    /** After a failed start there may be gaps. */
    public boolean hasAnythingToClose() {
        return Stream.of(instances).anyMatch(instance -> instance != null && instance.life.needsClosing());
    }

    @Override
    public long number() {
        return number;
    }

    @Override
    public Snapshot snapshot() {
        return snapshot;
    }

    @Override
    public Instance instance(int index) {
        // A race at start-up is harmless: an Instance's fields are final, and creation looks again in its turn.
        Instance instance = instances[index];
        return instance != null ? instance : createAtStartUp.apply(index);
    }
}
