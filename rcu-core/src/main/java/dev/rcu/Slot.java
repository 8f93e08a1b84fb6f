package dev.rcu;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * One reader's cache line (the kernel's {@code rcu_data}). Its counter is odd while a section is open and only ever
 * grows, so an odd value, a <em>ticket</em>, names one section for good. A grace period notes the tickets that it finds
 * and waits for each to change.
 */
abstract class Slot extends Padding {

    private static final VarHandle COUNTER = Handles.field(MethodHandles.lookup(), "counter", long.class);
    private static final VarHandle OWNER = Handles.field(MethodHandles.lookup(), "owner", Object.class);
    private static final VarHandle VERSION = Handles.field(MethodHandles.lookup(), "version", long.class);
    private static final VarHandle CONFINED = Handles.field(MethodHandles.lookup(), "confined", long.class);

    /** The counter of a slot that has left the pool. It is even, so nobody waits for it. */
    private static final long WITHDRAWN = Long.MIN_VALUE;

    private final GpSequence sequence;
    private final boolean fenceFree;
    private long counter;

    /** Sections inside the outermost one. Only the owning thread touches it. */
    private long nesting;

    /** A {@link ThreadReader}, a labelled {@link DetachedSection}, or nothing. */
    @SuppressWarnings("UnusedVariable") // through OWNER
    private @Nullable Object owner;

    /** The hazard pointer: all that the section with the ticket {@link #confined} uses. */
    @SuppressWarnings("UnusedVariable") // through VERSION
    private long version;

    private long confined;

    /** For stall reports only, so a stale value does no harm. */
    @Nullable
    String openedBy;

    private Slot(GpSequence sequence) {
        this.sequence = sequence;
        this.fenceFree = sequence.hasFenceFreeReaders();
    }

    static Slot create(GpSequence sequence) {
        return new Padded(sequence);
    }

    /** The first use of a handle allocates, and a section must be able to close on a full heap. */
    static void rehearse() {
        Slot slot = create(GpSequence.startingAt(0));
        slot.enter();
        slot.leave();
        create(GpSequence.forFenceFreeReaders(0)).enter();
        slot.tryClaim();
        slot.setOwner(slot.owner());
        slot.clearOwner(slot);
        slot.leave(slot.observe());
    }

    static boolean isTicket(long counter) {
        return (counter & 1) != 0;
    }

    /** Opens a section, nested or not, in a slot that no other thread can take. Wait-free. */
    final void enter() {
        long current = counter;
        if (isTicket(current)) {
            nesting++;
            return;
        }
        if (fenceFree) {
            // HotSpot emits this store before the loads that follow. Fences sees to what the processor does with them.
            COUNTER.setOpaque(this, current + 1);
            if (sequence.areFencesOrdered()) {
                VarHandle.fullFence();
            }
        } else {
            // An exchange is the volatile store and its fence in one instruction.
            COUNTER.getAndSet(this, current + 1);
        }
        observeGracePeriod();
    }

    /** Opens a section in a shared slot if it is free. Wait-free. */
    final boolean tryClaim() {
        long current = (long) COUNTER.getOpaque(this);
        if (isTicket(current) || current == WITHDRAWN || !COUNTER.compareAndSet(this, current, current + 1)) {
            return false;
        }
        observeGracePeriod();
        return true;
    }

    /** Makes sure that a shared slot is never claimed again. Fails while a section is open in it. */
    final boolean tryWithdraw() {
        long current = observe();
        return !isTicket(current) && COUNTER.compareAndSet(this, current, WITHDRAWN);
    }

    /**
     * The second half of fence A, which pairs with B in {@link GpSequence#begin}. A volatile store alone would let the
     * section's plain reads move ahead of it; this load stops them, and acquires what the updater wrote.
     */
    private void observeGracePeriod() {
        sequence.get();
    }

    /** Leaves a nested section and returns true, or returns false if the open section is the outermost. */
    final boolean leaveNested() {
        if (nesting == 0) {
            return false;
        }
        nesting--;
        return true;
    }

    /** Leaves the outermost section. For the owning thread only. Wait-free. */
    final void leave() {
        // Fence D, pairs with E: all that the section did happens before the end of a grace period that waited for it.
        COUNTER.setRelease(this, counter + 1);
    }

    /** Leaves from any thread. Returns false, and changes nothing, if that section has already been left. */
    final boolean leave(long ticket) {
        return COUNTER.compareAndSet(this, ticket, ticket + 1);
    }

    /** Closes every section of an owner that has died. */
    final void evict(long ticket) {
        nesting = 0;
        setOwner(null);
        leave(ticket);
    }

    /** For the owning thread only. */
    final boolean isOpen() {
        return isTicket(counter);
    }

    final long observe() {
        // Fence E, pairs with D.
        return (long) COUNTER.getVolatile(this);
    }

    /** For whoever opened the section, while it is open. */
    final void confine(long only) {
        long ticket = counter;
        if (!isTicket(ticket) || confined == ticket) {
            throw new IllegalStateException("A section can be confined only while it is open, and only once");
        }
        // Nested sections share the slot, and the one around this has promised nothing.
        if (nesting == 0) {
            VERSION.setRelease(this, only);
            CONFINED.setRelease(this, ticket);
        }
    }

    /** A version from a later section proves that the one with {@code ticket} has closed, so it errs on the safe side. */
    final boolean mayUse(long ticket, long wanted) {
        return (long) CONFINED.getAcquire(this) != ticket || (long) VERSION.getAcquire(this) == wanted;
    }

    final @Nullable Object owner() {
        return OWNER.getAcquire(this);
    }

    final void setOwner(@Nullable Object owner) {
        OWNER.setRelease(this, owner);
    }

    final void clearOwner(Object expected) {
        OWNER.compareAndSet(this, expected, (Object) null);
    }

    @SuppressWarnings("UnusedVariable") // the cache line after
    private static final class Padded extends Slot {
        long q1;
        long q2;
        long q3;
        long q4;
        long q5;
        long q6;
        long q7;

        Padded(GpSequence sequence) {
            super(sequence);
        }
    }
}
