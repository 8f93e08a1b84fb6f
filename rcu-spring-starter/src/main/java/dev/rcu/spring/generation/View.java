package dev.rcu.spring.generation;

import dev.rcu.spring.proxy.Call;
import dev.rcu.spring.source.Snapshot;

/** What one thread sees: a generation, or a candidate that it is building. */
public abstract class View implements Call {

    public abstract long number();

    public abstract Snapshot snapshot();

    public abstract Instance instance(int index);

    @Override
    public final Object bean(int index) {
        return instance(index).bean;
    }

    /** A call inside somebody else's section has nothing to end, and so writes nothing. */
    @Override
    public final void end() {}
}
