package dev.rcu;

import java.lang.ref.WeakReference;

/**
 * A thread's way into its slot, and the {@link ReadSection} that all its sections share, so that entering allocates
 * nothing. It refers to the thread weakly: a domain never keeps a dead thread, or its class loader, alive.
 */
abstract class ThreadReader extends WeakReference<Thread> implements Confinable {

    /** As it was at the first section; a dead thread can no longer be asked. */
    final String threadName;

    ThreadReader(Thread thread) {
        super(thread);
        this.threadName = thread.getName();
    }

    /** Whether the thread is inside a section. For that thread only. */
    abstract boolean isReading();

    final boolean isDead() {
        Thread thread = get();
        return thread == null || !thread.isAlive();
    }

    @Override
    public final void confine(long version) {
        checkOwner();
        checkOpen();
        slot().confineTo(version);
    }

    String describe() {
        return "read section";
    }

    final void checkOwner() {
        if (!refersTo(Thread.currentThread())) {
            throw new IllegalStateException("Only thread \"" + Reporter.printable(threadName)
                    + "\" may do this; use readDetached() for a section that changes threads");
        }
    }

    final void checkOpen() {
        if (!isReading()) {
            throw Slot.alreadyClosed();
        }
    }

    /** A thread with a slot of its own. */
    static final class Resident extends ThreadReader {

        final Slot slot;

        Resident(Thread thread, Slot slot) {
            super(thread);
            this.slot = slot;
            slot.setOwner(this);
        }

        @Override
        public Slot slot() {
            return slot;
        }

        @Override
        boolean isReading() {
            return slot.isOpen();
        }

        @Override
        public void close() {
            checkOwner();
            slot.leave();
        }
    }

    /** A thread that borrows a slot for each outermost section, and holds none in between. */
    static final class Visitor extends ThreadReader {

        private Slot slot;

        /** @param first the slot to try first */
        Visitor(Thread thread, Slot first) {
            super(thread);
            this.slot = first;
        }

        void enter(Thread thread, SlotPool pool) {
            if (isReading()) {
                slot.enter();
                return;
            }
            if (!slot.tryClaim()) {
                slot = pool.claim(thread);
            }
            try {
                slot.setOwner(this);
            } catch (StackOverflowError overflow) {
                slot.counter += Slot.CLOSE;
                throw overflow;
            }
        }

        @Override
        public Slot slot() {
            return slot;
        }

        @Override
        boolean isReading() {
            return slot.owner() == this;
        }

        @Override
        public void close() {
            checkOwner();
            checkOpen();
            if (!slot.isNested()) {
                slot.setOwner(null);
            }
            slot.leave();
        }
    }
}
