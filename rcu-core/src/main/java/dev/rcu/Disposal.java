package dev.rcu;

import static java.util.Objects.requireNonNull;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How a data structure hands what it has removed to its disposer, after the last reader. */
interface Disposal<E> {

    static <E> Disposal<E> in(RcuDomain domain, Consumer<? super E> disposer) {
        return new Deferred<>(domain.engine, requireNonNull(disposer, "disposer"));
    }

    /** Throws if the domain would refuse a callback. Call it first, so that a refusal leaves the structure as it was. */
    void admit();

    /** Never refuses, since the elements are already out. */
    void dispose(E removed);

    /** As above, in the same callback as a step of the structure's own, which comes first. There may be no element. */
    default void dispose(@Nullable E removed, Runnable cleanUp) {
        if (removed != null) {
            dispose(removed);
        }
    }

    record Deferred<E>(Engine engine, Consumer<? super E> disposer) implements Disposal<E> {

        @Override
        public void admit() {
            engine.admitCallback();
        }

        @Override
        public void dispose(E removed) {
            engine.callAdmitted(() -> disposer.accept(removed));
        }

        @Override
        public void dispose(@Nullable E removed, Runnable cleanUp) {
            engine.callAdmitted(() -> {
                cleanUp.run();
                if (removed != null) {
                    disposer.accept(removed);
                }
            });
        }
    }
}
