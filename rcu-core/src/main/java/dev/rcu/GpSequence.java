package dev.rcu;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * The kernel's {@code gp_seq}: a count of grace periods above two state bits. Every reader loads it, so it has a cache
 * line to itself. Values wrap and are compared only by their difference.
 */
abstract class GpSequence extends Padding {

    private static final long STATE_MASK = 0b11;
    private static final long IN_PROGRESS = 0b01;
    private static final VarHandle VALUE = Handles.field(MethodHandles.lookup(), "value", long.class);

    private volatile long value;

    static GpSequence startingAt(long value) {
        GpSequence sequence = new Padded();
        sequence.value = value & ~STATE_MASK;
        return sequence;
    }

    static boolean inProgress(long sequence) {
        return (sequence & STATE_MASK) != 0;
    }

    static boolean reached(long sequence, long target) {
        return sequence - target >= 0;
    }

    /** Where the first grace period to begin after {@code sequence} ends ({@code rcu_seq_snap}). */
    static long afterFullGracePeriod(long sequence) {
        return (sequence + 2 * STATE_MASK + 1) & ~STATE_MASK;
    }

    final long get() {
        return value;
    }

    /** The value at which every section that is open now will have closed. */
    final long target() {
        // Fence C, pairs with B. Both are atomic updates, so the caller's earlier writes happen before the start of
        // the grace period that serves it, whichever thread starts that.
        return afterFullGracePeriod((long) VALUE.getAndAdd(this, 0L));
    }

    final void begin() {
        // Fence B, pairs with A in Slot: either the scan that follows sees the reader's slot, or that reader's load
        // of this field sees the grace period, and with it everything written before.
        VALUE.getAndAdd(this, IN_PROGRESS);
    }

    final void end() {
        VALUE.getAndAdd(this, STATE_MASK + 1 - IN_PROGRESS);
    }

    @SuppressWarnings("UnusedVariable") // the cache line after
    private static final class Padded extends GpSequence {
        long q1;
        long q2;
        long q3;
        long q4;
        long q5;
        long q6;
        long q7;
    }
}
