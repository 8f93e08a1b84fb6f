package dev.rcu;

import java.util.concurrent.locks.ReentrantLock;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A reference that readers follow inside a section and updaters replace. The cell disposes of nothing: pass the value
 * that {@link #swap} or {@link #update} returns to {@link RcuDomain#retire} or {@link RcuDomain#call}.
 *
 * @param <T> the type of the value
 */
public sealed class RcuCell<T extends @Nullable Object> permits CheckedCell {

    private final ReentrantLock updateLock = new HeadroomLock();
    private volatile T value;

    RcuCell(T value) {
        this.value = value;
    }

    /**
     * Returns the newest value ({@code rcu_dereference}), which is safe to use until the enclosing section closes.
     * Two calls in one section may return different values. Wait-free.
     */
    public T get() {
        return value;
    }

    /**
     * Returns the value to an updater whose lock keeps it from being replaced ({@code rcu_dereference_protected}): the
     * one {@linkplain RcuDomain#cell(Object, BooleanSupplier) declared} for this cell, or that of {@link #update}.
     */
    public T getLocked() {
        return value;
    }

    /**
     * Returns the value with no claim that it is protected ({@code rcu_access_pointer}): to compare it, say, or when no
     * updater is left. Checking mode lets it pass.
     */
    public final T getUnchecked() {
        return value;
    }

    final boolean isBeingUpdatedByCurrentThread() {
        return updateLock.isHeldByCurrentThread();
    }

    /** Publishes a value ({@code rcu_replace_pointer}) and returns the old one. Waits for other updaters only. */
    public final T swap(T next) {
        return update(old -> next);
    }

    /**
     * Publishes {@code next} if the value is the very object {@code expected}, and returns whether it did ({@code cmpxchg}).
     * Read {@code expected} in a section that is still open, or it may have been retired and used again. Waits for other
     * updaters only.
     */
    public final boolean compareAndSet(T expected, T next) {
        return update(old -> old == expected ? next : old) == expected;
    }

    /**
     * Publishes what {@code copy} makes of the current value, and returns the <em>old</em> one. Updaters take turns,
     * so {@code copy} runs exactly once and may open resources. If it throws, the cell is unchanged.
     */
    public final T update(UnaryOperator<T> copy) {
        if (isBeingUpdatedByCurrentThread()) {
            throw new IllegalStateException(
                    "The cell was updated from inside its own update function; one of the two values would be lost");
        }
        updateLock.lock();
        try {
            T old = value;
            value = copy.apply(old);
            return old;
        } finally {
            updateLock.unlock();
        }
    }
}
