package dev.rcu;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * The kernel's {@code gp_seq}: a count of grace periods above two state bits. Every reader loads it, so it has a cache
 * line to itself. Values wrap and are compared only by their difference.
 *
 * <h2>Why a grace period is one</h2>
 *
 * <p>Take a section, and a grace period that serves some updater. Four things happen, each a volatile access:
 *
 * <ul>
 *   <li><b>A</b>: the reader stores its ticket in its {@link Slot}, and then loads this field.
 *   <li><b>C</b>: the updater, having unpublished, updates this field by zero to learn its target. A callback is instead
 *       counted by the driver before B, which orders it in the same way.
 *   <li><b>B</b>: the driver updates this field to begin the grace period. The target makes that come after C.
 *   <li><b>E</b>: the driver then loads each slot's counter, and again until each ticket that it found has changed.
 * </ul>
 *
 * Volatile accesses have one order. If A's store comes before E's first load, then E finds the ticket or a later value.
 * Either way it finally reads what the reader's closing store <b>D</b>, a release, has written or led to, so all of the
 * section happens before the end. If A's store comes after that load, A's own load comes after B. Every write to this field
 * is an atomic update, so that load acquires B and C, and all that preceded them happens before the section.
 *
 * <p>The scan finds every slot that matters by the same argument: a slot is put where scans look by a volatile write before
 * its first ticket, and is taken away only once it can have no more. The other flavours are sections in slots. {@link
 * RcuDomain#readersOf} is C followed by one round of E. Nesting changes only a bit that E ignores.
 *
 * <p>A fence-free reader's A is an opaque store, and then a load of the order to fence. {@link Fences} puts a process-wide
 * barrier before E in place of the order that is then missing.
 */
abstract class GpSequence extends Padding {

    private static final long STATE_MASK = 0b11;
    private static final long IN_PROGRESS = 0b01;
    private static final VarHandle VALUE = Handles.field(MethodHandles.lookup(), "value", long.class);

    private volatile long value;

    /** Whether fence-free readers are to fence for now. Here, since they load this cache line next if so. */
    private volatile boolean fencesOrdered;

    private final boolean mayLiftFences;

    private GpSequence(boolean mayLiftFences) {
        this.mayLiftFences = mayLiftFences;
    }

    static GpSequence startingAt(long value, boolean mayLiftFences) {
        GpSequence sequence = new Padded(mayLiftFences);
        sequence.value = value & ~STATE_MASK;
        return sequence;
    }

    final boolean mayLiftFences() {
        return mayLiftFences;
    }

    final boolean areFencesOrdered() {
        return fencesOrdered;
    }

    final void orderFences(boolean ordered) {
        fencesOrdered = ordered;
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

        Padded(boolean mayLiftFences) {
            super(mayLiftFences);
        }
    }
}
