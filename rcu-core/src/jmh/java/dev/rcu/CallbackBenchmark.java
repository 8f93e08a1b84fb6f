package dev.rcu;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Callbacks, from {@code call} until they have run. */
@State(Scope.Benchmark)
public class CallbackBenchmark extends Nanos {

    private static final int BATCH = 1_000_000;

    private final RcuDomain rcu = RcuDomain.create("bench");
    private long count;

    @Benchmark
    @OperationsPerInvocation(BATCH)
    public long queueAndRun() {
        Runnable callback = () -> count++;
        for (int i = 0; i < BATCH; i++) {
            rcu.call(callback);
        }
        rcu.barrier();
        return count;
    }
}
