package dev.rcu;

/** A thread that has asked for a slot of its own. */
abstract class RegisteredThread extends ThreadReader {

    final Slot slot;
    private volatile boolean cancelled;

    RegisteredThread(GpSequence sequence) {
        super(Thread.currentThread());
        this.slot = Slot.create(sequence);
        slot.setOwner(this);
    }

    @Override
    final Slot slot() {
        return slot;
    }

    @Override
    final boolean isReading() {
        return slot.isOpen();
    }

    final void cancel() {
        cancelled = true;
    }

    final void checkNotCancelled() {
        if (cancelled) {
            throw new IllegalStateException("This reader has been closed, so grace periods no longer wait for it");
        }
    }

    /** Whether its slot can never be open again. One that died inside a section stays until that is reported. */
    final boolean isObsolete() {
        return (cancelled || isDead()) && !Slot.isTicket(slot.observe());
    }
}
