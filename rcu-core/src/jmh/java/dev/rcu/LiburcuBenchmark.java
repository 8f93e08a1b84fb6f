package dev.rcu;

import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The same work in C, on liburcu's memb flavour. Each run is long enough to hide the start of its process. */
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 1)
@Measurement(iterations = 8)
@Fork(1)
@State(Scope.Benchmark)
public class LiburcuBenchmark {

    private static final int READS = 200_000_000;
    private static final int GRACE_PERIODS = 50_000;
    private static final int CALLBACKS = 10_000_000;

    private static final String DRIVER = "target/bench/liburcu";

    @Setup
    public void compile() throws Exception {
        run("gcc", "-O2", "-o", DRIVER, "src/jmh/c/liburcu.c", "-lurcu-memb", "-lurcu-common", "-lpthread");
        run(
                "gcc",
                "-O2",
                "-D_LGPL_SOURCE",
                "-o",
                DRIVER + "-inline",
                "src/jmh/c/liburcu.c",
                "-lurcu-memb",
                "-lurcu-common",
                "-lpthread");
    }

    @Benchmark
    @OperationsPerInvocation(READS)
    public void read() throws Exception {
        run(DRIVER, "read", String.valueOf(READS));
    }

    /** With {@code _LGPL_SOURCE}, which liburcu offers to programs under a compatible licence. */
    @Benchmark
    @OperationsPerInvocation(READS)
    public void readInlined() throws Exception {
        run(DRIVER + "-inline", "read", String.valueOf(READS));
    }

    @Benchmark
    @OperationsPerInvocation(GRACE_PERIODS)
    public void synchronize() throws Exception {
        run(DRIVER + "-inline", "synchronize", String.valueOf(GRACE_PERIODS));
    }

    @Benchmark
    @OperationsPerInvocation(CALLBACKS)
    public void queueAndRun() throws Exception {
        run(DRIVER + "-inline", "call", String.valueOf(CALLBACKS));
    }

    private static void run(String... command) throws Exception {
        if (new ProcessBuilder(command).inheritIO().start().waitFor() != 0) {
            throw new IllegalStateException("Failed: " + String.join(" ", command));
        }
    }
}
