package dev.rcu;

record CheckedReader(SectionReader reader, Checker checker) implements RcuReader {

    @Override
    public ReadSection read() {
        if (!reader.refersTo(Thread.currentThread())) {
            throw checker.report("A registered reader was used by another thread than its own", null);
        }
        return checker.track(reader::read);
    }

    @Override
    public void close() {
        reader.close();
    }
}
