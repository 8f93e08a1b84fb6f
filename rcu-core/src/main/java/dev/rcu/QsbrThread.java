package dev.rcu;

/** QSBR as one long section, which a quiescent state closes and opens again. */
final class QsbrThread extends SlotOwner implements QsbrReader {

    private final GpSequence sequence;

    QsbrThread(GpSequence sequence) {
        super(Slot.create(sequence));
        this.sequence = sequence;
    }

    @Override
    public void quiescentState() {
        // Every time, not once per grace period: its scan may have noted the ticket from the last announcement.
        if (GpSequence.inProgress(sequence.get()) && isReading()) {
            offline();
            slot.enter();
        }
    }

    @Override
    public void offline() {
        checkOwner();
        if (isReading()) {
            slot.leave();
        }
    }

    @Override
    public void online() {
        checkOwner();
        if (!isReading()) {
            slot.enter();
        }
    }

    @Override
    public void close() {
        offline();
        slot.tryWithdraw();
    }

    @Override
    String describe() {
        return "QSBR reader with no quiescent state";
    }
}
