package dev.rcu;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** When a wait gives up. */
final class Deadline {

    /** A wait with no limit also ignores interrupts, and leaves them set. */
    static final Deadline NEVER = new Deadline(Long.MAX_VALUE);

    private final long start = System.nanoTime();
    private final long nanos;

    private Deadline(long nanos) {
        this.nanos = nanos;
    }

    static Deadline after(Duration timeout) {
        return new Deadline(Math.max(0, TimeUnit.NANOSECONDS.convert(timeout)));
    }

    boolean hasPassed() {
        return this != NEVER && (remaining() <= 0 || Thread.currentThread().isInterrupted());
    }

    private long remaining() {
        return nanos - (System.nanoTime() - start);
    }

    /**
     * Waits, holding the condition's lock, until {@code finished}. Returns false at the deadline or an interrupt.
     *
     * @param meanwhile runs each time that {@code slice} nanoseconds have passed without a signal
     */
    boolean await(Condition changed, BooleanSupplier finished, long slice, Runnable meanwhile) {
        boolean interrupted = false;
        try {
            while (!finished.getAsBoolean()) {
                if (hasPassed() || (interrupted && this != NEVER)) {
                    return false;
                }
                try {
                    if (changed.awaitNanos(Math.min(slice, remaining())) <= 0) {
                        meanwhile.run();
                    }
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
            return true;
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    void pause(long pauseNanos) {
        // With the flag set, parking would return at once and the wait would spin.
        boolean interrupted = Thread.interrupted();
        LockSupport.parkNanos(Math.min(pauseNanos, remaining()));
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
