package dev.rcu;

/** A thread that has asked for a slot of its own. Its registration ends when that slot is withdrawn. */
abstract class RegisteredThread extends ThreadReader {

    final Slot slot;

    RegisteredThread(Slot slot) {
        super(Thread.currentThread());
        this.slot = slot;
        slot.setOwner(this);
    }

    @Override
    public final Slot slot() {
        return slot;
    }

    @Override
    final boolean isReading() {
        return slot.isOpen();
    }

    /** Whether its slot can never be open again. One that died inside a section stays until that is reported. */
    final boolean isObsolete() {
        return slot.isWithdrawn() || (isDead() && !Slot.isTicket(slot.observe()));
    }
}
