package dev.rcu;

/** A thread with a slot of its own. If it has registered for that, the registration ends when the slot is withdrawn. */
class SlotOwner extends ThreadReader {

    final Slot slot;

    SlotOwner(Slot slot) {
        super(Thread.currentThread());
        this.slot = slot;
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

    /** Whether its slot can never be open again. One that died inside a section stays until that is reported. */
    final boolean isObsolete() {
        return slot.isWithdrawn() || (isDead() && !Slot.isTicket(slot.observe()));
    }
}
