package dev.rcu;

/**
 * The slot of a thread that has a place in {@link Readers}' table. It is also that thread's section, because a section
 * costs about as much as the loads that it takes.
 */
final class Resident extends Slot.Padded implements Confinable {

    final SlotOwner thread;

    Resident(GpSequence sequence) {
        super(sequence, Thread.currentThread());
        this.thread = new SlotOwner(this);
    }

    @Override
    public Slot slot() {
        return this;
    }

    @Override
    public void confine(long version) {
        thread.confine(version);
    }

    @Override
    public void close() {
        if (!refersTo(Thread.currentThread())) {
            throw thread.usedByAnother();
        }
        leave();
    }
}
