package dev.rcu;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * One reader's cache line (the kernel's {@code rcu_data}). Its counter holds a count of sections above three flags, so
 * that one test decides the common case. The counter of an open section, its <em>ticket</em>, names that section for good. A
 * grace period notes the tickets that it finds and waits for each to change.
 */
abstract class Slot extends SlotHeader {

    private static final VarHandle COUNTER = Handles.field(MethodHandles.lookup(), "counter", long.class);
    private static final VarHandle OWNER = Handles.field(MethodHandles.lookup(), "owner", Object.class);
    private static final VarHandle VERSION = Handles.field(MethodHandles.lookup(), "version", long.class);
    private static final VarHandle CONFINED = Handles.field(MethodHandles.lookup(), "confined", long.class);

    private static final long STATE = 0b11;
    private static final long OPEN = 0b01;

    /** Set beside {@link #OPEN} while there are sections inside the outermost one. It is no part of the ticket. */
    private static final long NESTED = 0b10;

    /** Set for good where readers always fence. Here, it saves them loading the order to fence. */
    private static final long FENCED = 0b100;

    /** The counter of a slot that will never be used again: not open, and yet not free. */
    private static final long WITHDRAWN = NESTED;

    /** From a ticket to the next free counter. */
    static final long CLOSE = (STATE | FENCED) + 1 - OPEN;

    private final GpSequence sequence;
    /** Whoever has just opened a section, and then fails, adds {@link #CLOSE}: the stack may have no room for a call. */
    long counter;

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

    private Slot(GpSequence sequence, @Nullable Thread resident) {
        super(resident);
        this.sequence = sequence;
        this.counter = sequence.mayLiftFences() ? 0 : FENCED;
    }

    static Slot create(GpSequence sequence) {
        return new Padded(sequence, null);
    }

    /** The first use of a handle allocates, and a section must be able to close on a full heap. */
    static void rehearse() {
        GpSequence sequence = GpSequence.startingAt(0, true);
        sequence.orderFences(true);
        Slot slot = create(sequence);
        slot.enter();
        slot.enter();
        slot.leave();
        slot.leave();
        slot.tryClaim();
        slot.setOwner(slot.owner());
        slot.clearOwner(slot);
        slot.leave(slot.observe());
    }

    final boolean follows(GpSequence ofADomain) {
        return sequence == ofADomain;
    }

    static boolean isTicket(long counter) {
        return (counter & OPEN) != 0;
    }

    /** Opens a section, nested or not, in a slot that no other thread can take. Wait-free. */
    final void enter() {
        long current = counter;
        if ((current & STATE) != 0) {
            nest(current);
            return;
        }
        try {
            if ((current & FENCED) == 0) {
                // HotSpot emits this store before the loads that follow. Without a fence, Fences sees to the processor.
                COUNTER.setOpaque(this, current + OPEN);
                if (!sequence.areFencesOrdered()) {
                    return;
                }
            }
            // An exchange is the volatile store and its fence in one instruction.
            COUNTER.getAndSet(this, current + OPEN);
            observeGracePeriod();
        } catch (StackOverflowError overflow) {
            counter = current + OPEN + CLOSE;
            throw overflow;
        }
    }

    private void nest(long current) {
        checkNotWithdrawn();
        COUNTER.setOpaque(this, current | NESTED);
        nesting++;
    }

    /** Opens a section in a shared slot if it is free. Wait-free. */
    final boolean tryClaim() {
        long current = (long) COUNTER.getOpaque(this);
        if ((current & STATE) != 0 || !COUNTER.compareAndSet(this, current, current + OPEN)) {
            return false;
        }
        try {
            observeGracePeriod();
        } catch (StackOverflowError overflow) {
            counter += CLOSE;
            throw overflow;
        }
        return true;
    }

    /** Makes sure that no section opens in it again. Fails while one is open. */
    final boolean tryWithdraw() {
        long current = (long) COUNTER.getVolatile(this);
        return !isTicket(current) && COUNTER.compareAndSet(this, current, WITHDRAWN);
    }

    final boolean isWithdrawn() {
        return (long) COUNTER.getVolatile(this) == WITHDRAWN;
    }

    /** Only a registered reader can get this far with a withdrawn slot. */
    private void checkNotWithdrawn() {
        if (counter == WITHDRAWN) {
            throw new IllegalStateException("This reader has been closed, so grace periods no longer wait for it");
        }
    }

    /**
     * The second half of fence A, which pairs with B in {@link GpSequence#begin}. A volatile store alone would let the
     * section's plain reads move ahead of it; this load stops them, and acquires what the updater wrote.
     */
    private void observeGracePeriod() {
        sequence.get();
    }

    /** Leaves the innermost section. For the owning thread only. Wait-free. */
    final void leave() {
        long current = counter;
        if ((current & STATE) == OPEN) {
            // Fence D, pairs with E: all that the section did happens before the end of a grace period that waited for
            // it.
            COUNTER.setRelease(this, current + CLOSE);
        } else {
            leaveNested(current);
        }
    }

    private void leaveNested(long current) {
        if (!isTicket(current)) {
            throw alreadyClosed();
        }
        if (nesting == 1) {
            COUNTER.setOpaque(this, current & ~NESTED);
        }
        nesting--;
    }

    static IllegalStateException alreadyClosed() {
        return new IllegalStateException("This section is already closed");
    }

    /** Leaves from any thread. Returns false, and changes nothing, if that section has already been left. */
    final boolean leave(long ticket) {
        return COUNTER.compareAndSet(this, ticket, ticket + CLOSE);
    }

    /** Closes every section of an owner that has died. */
    final void evict(long ticket) {
        nesting = 0;
        setOwner(null);
        COUNTER.compareAndSet(this, ticket | NESTED, ticket);
        leave(ticket);
    }

    /** For the owning thread only. */
    final boolean isNested() {
        return nesting > 0;
    }

    /** For the owning thread only. */
    final boolean isOpen() {
        return isTicket(counter);
    }

    final long observe() {
        // Fence E, pairs with D.
        return (long) COUNTER.getVolatile(this) & ~NESTED;
    }

    /** For whoever opened the section, while it is open. */
    final void confineTo(long only) {
        long ticket = counter & ~NESTED;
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
    static class Padded extends Slot {
        long q1;
        long q2;
        long q3;
        long q4;
        long q5;
        long q6;
        long q7;

        Padded(GpSequence sequence, @Nullable Thread resident) {
            super(sequence, resident);
        }
    }
}
