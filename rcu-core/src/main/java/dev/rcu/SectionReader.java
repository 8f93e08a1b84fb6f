package dev.rcu;

final class SectionReader implements RcuReader {

    final Section section;

    SectionReader(GpSequence sequence) {
        this.section = new Section(sequence);
    }

    @Override
    public ReadSection read() {
        section.checkNotCancelled();
        section.slot.enter();
        return section;
    }

    @Override
    public void close() {
        section.checkOwner();
        if (section.isReading()) {
            throw new IllegalStateException("A reader cannot be closed inside one of its sections");
        }
        section.cancel();
    }

    static final class Section extends RegisteredThread {

        Section(GpSequence sequence) {
            super(sequence);
        }

        @Override
        public void close() {
            checkOpen();
            if (!slot.leaveNested()) {
                slot.leave();
            }
        }
    }
}
