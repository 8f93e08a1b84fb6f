package dev.rcu;

import java.lang.ref.WeakReference;

/**
 * The thread that reads in a slot. It refers to the thread weakly: a domain never keeps a dead thread, or its class loader,
 * alive.
 */
abstract class ThreadReader extends WeakReference<Thread> {

    /** As it was at the first section; a dead thread can no longer be asked. */
    final String threadName;

    ThreadReader(Thread thread) {
        super(thread);
        this.threadName = thread.getName();
    }

    abstract Slot slot();

    /** Whether the thread is inside a section. For that thread only. */
    abstract boolean isReading();

    final boolean isDead() {
        Thread thread = get();
        return thread == null || !thread.isAlive();
    }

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
            throw usedByAnother();
        }
    }

    final IllegalStateException usedByAnother() {
        return new IllegalStateException("Only thread \"" + Reporter.printable(threadName)
                + "\" may do this; use readDetached() for a section that changes threads");
    }

    final void checkOpen() {
        if (!isReading()) {
            throw Slot.alreadyClosed();
        }
    }

    /**
     * A thread that borrows a slot for each outermost section, and holds none in between. All its sections are this one
     * object, so that entering allocates nothing.
     */
    static final class Visitor extends ThreadReader implements Confinable {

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
