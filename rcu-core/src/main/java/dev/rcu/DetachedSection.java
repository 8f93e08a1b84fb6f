package dev.rcu;

import org.jspecify.annotations.Nullable;

/** A section that belongs to no thread. Its ticket keeps a second close from ending the slot's next section. */
final class DetachedSection implements Confinable {

    private final Slot slot;
    private final long ticket;
    final @Nullable ReaderLabel label;

    DetachedSection(Slot claimed, @Nullable ReaderLabel label) {
        this.slot = claimed;
        this.ticket = claimed.observe();
        this.label = label;
        // Without a label nothing else refers to this object, so the compiler can do away with it.
        if (label != null) {
            claimed.setOwner(this);
        }
    }

    @Override
    public Slot slot() {
        return slot;
    }

    @Override
    public void confine(long version) {
        if (slot.observe() != ticket) {
            throw Slot.alreadyClosed();
        }
        slot.confineTo(version);
    }

    @Override
    public void close() {
        if (label != null) {
            slot.clearOwner(this);
        }
        slot.leave(ticket);
    }
}
