package dev.rcu.spring.generation;

import dev.rcu.spring.proxy.Call;
import dev.rcu.spring.source.Snapshot;

/** What one thread sees: a generation, or a candidate that it is building. */
abstract class View implements Call {

    abstract long number();

    abstract Snapshot snapshot();

    abstract Instance instance(int index);

    @Override
    public final Object bean(int index) {
        return instance(index).bean;
    }

    /** A call inside somebody else's section has nothing to end, and so writes nothing. */
    @Override
    public final void end() {}
}
