package dev.rcu;

import static java.util.Objects.requireNonNull;

/** A registered reader. Its slot is also its section, which saves each way in and out a load. */
final class SectionReader extends SlotOwner implements RcuReader {

    private final Section section;

    SectionReader(GpSequence sequence) {
        this(new Section(sequence));
    }

    private SectionReader(Section section) {
        super(section);
        this.section = section;
    }

    @Override
    public ReadSection read() {
        Section entered = section;
        entered.enter();
        return entered;
    }

    @Override
    public void close() {
        checkOwner();
        if (!section.tryWithdraw()) {
            throw new IllegalStateException("A reader cannot be closed inside one of its sections");
        }
    }

    private static final class Section extends Slot.Padded implements Confinable {

        Section(GpSequence sequence) {
            super(sequence, null);
        }

        @Override
        public Slot slot() {
            return this;
        }

        @Override
        public void confine(long version) {
            ((ThreadReader) requireNonNull(owner())).confine(version);
        }

        @Override
        public void close() {
            leave();
        }
    }
}
