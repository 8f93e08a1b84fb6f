package dev.rcu;

import java.util.concurrent.atomic.AtomicLong;

/** A reference count that stays at zero once it gets there, until its owner revives it. */
final class ReferenceCount {

    private final AtomicLong count;

    ReferenceCount(long initial) {
        count = new AtomicLong(initial);
    }

    /** The kernel's {@code refcount_inc_not_zero}. Lock-free. */
    boolean tryAcquire() {
        return count.getAndUpdate(held -> held == 0 ? 0 : held + 1) != 0;
    }

    /** Returns whether that was the last reference. */
    boolean release() {
        long before = count.getAndUpdate(held -> Math.max(0, held - 1));
        if (before == 0) {
            throw new IllegalStateException("Released more often than acquired");
        }
        return before == 1;
    }

    void revive() {
        count.set(1);
    }
}
