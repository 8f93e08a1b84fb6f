package dev.rcu;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;
import org.HdrHistogram.WriterReaderPhaser;
import org.apache.lucene.search.ReferenceManager;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Threads;

/** Enter, read a field of the shared value, leave. */
@State(Scope.Benchmark)
public abstract class SectionBenchmark extends Nanos {

    final RcuDomain rcu = RcuDomain.create("bench");
    final RcuCell<Value> cell = rcu.cell(new Value());
    private final RcuDomain fenceFree =
            RcuDomain.builder("bench").fenceFreeReaders(true).build();
    private final WriterReaderPhaser phaser = new WriterReaderPhaser();
    private final ReentrantReadWriteLock lock = new ReentrantReadWriteLock();
    private final StampedLock stamped = new StampedLock();
    private final Manager manager = new Manager();

    @Benchmark
    public int section() {
        try (ReadSection section = rcu.read()) {
            return cell.get().field;
        }
    }

    @Benchmark
    public int fenceFreeSection() {
        try (ReadSection section = fenceFree.read()) {
            return cell.get().field;
        }
    }

    /** The phaser's wait-free side is the one that it calls the writer. */
    @Benchmark
    public int phaser() {
        long phase = phaser.writerCriticalSectionEnter();
        try {
            return cell.get().field;
        } finally {
            phaser.writerCriticalSectionExit(phase);
        }
    }

    @Benchmark
    public int referenceManager() throws IOException {
        Value value = manager.acquire();
        try {
            return value.field;
        } finally {
            manager.release(value);
        }
    }

    @Benchmark
    public int readWriteLock() {
        lock.readLock().lock();
        try {
            return cell.get().field;
        } finally {
            lock.readLock().unlock();
        }
    }

    @Benchmark
    public int stampedLock() {
        long stamp = stamped.readLock();
        try {
            return cell.get().field;
        } finally {
            stamped.unlockRead(stamp);
        }
    }

    /** It tells the reader of an update afterwards, so it cannot keep a resource open. */
    @Benchmark
    public int optimisticRead() {
        long stamp = stamped.tryOptimisticRead();
        int field = cell.get().field;
        return stamped.validate(stamp) ? field : stampedLock();
    }

    static final class Value {
        final AtomicInteger references = new AtomicInteger(1);
        int field = 1;
    }

    /** Counts references as Lucene's own index readers do. */
    private static final class Manager extends ReferenceManager<Value> {

        Manager() {
            current = new Value();
        }

        @Override
        protected boolean tryIncRef(Value value) {
            return value.references.getAndUpdate(count -> count == 0 ? 0 : count + 1) != 0;
        }

        @Override
        protected void decRef(Value value) {
            value.references.decrementAndGet();
        }

        @Override
        protected int getRefCount(Value value) {
            return value.references.get();
        }

        @Override
        protected Value refreshIfNeeded(Value old) {
            return null;
        }
    }

    @Threads(1)
    public static class OneThread extends SectionBenchmark {}

    @Threads(2)
    public static class TwoThreads extends SectionBenchmark {}
}
