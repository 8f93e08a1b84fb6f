package dev.rcu.bench;

import dev.rcu.RcuCell;
import dev.rcu.RcuDomain;
import dev.rcu.ReadSection;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.HdrHistogram.WriterReaderPhaser;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Threads;
import org.openjdk.jmh.annotations.Warmup;

/** Enter, read a field of the shared value, leave. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 4, time = 1)
@Fork(2)
@State(Scope.Benchmark)
public abstract class SectionBenchmark {

    private final RcuDomain rcu = RcuDomain.create("bench");
    private final RcuCell<Value> cell = rcu.cell(new Value(1));
    private final WriterReaderPhaser phaser = new WriterReaderPhaser();
    private final ReentrantReadWriteLock lock = new ReentrantReadWriteLock();

    @Benchmark
    public int section() {
        try (ReadSection section = rcu.read()) {
            return cell.get().field();
        }
    }

    @Benchmark
    public int detachedSection() {
        try (ReadSection section = rcu.readDetached()) {
            return cell.get().field();
        }
    }

    /** The phaser's wait-free side is the one that it calls the writer. */
    @Benchmark
    public int writerReaderPhaser() {
        long phase = phaser.writerCriticalSectionEnter();
        try {
            return cell.get().field();
        } finally {
            phaser.writerCriticalSectionExit(phase);
        }
    }

    @Benchmark
    public int readWriteLock() {
        lock.readLock().lock();
        try {
            return cell.get().field();
        } finally {
            lock.readLock().unlock();
        }
    }

    @Benchmark
    public int unprotectedVolatileRead() {
        return cell.get().field();
    }

    record Value(int field) {}

    @Threads(1)
    public static class OneThread extends SectionBenchmark {}

    @Threads(2)
    public static class TwoThreads extends SectionBenchmark {}
}
