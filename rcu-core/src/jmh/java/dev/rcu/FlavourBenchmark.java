package dev.rcu;

import java.lang.invoke.VarHandle;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** The other ways to read, on one thread. */
@State(Scope.Thread)
public class FlavourBenchmark extends Nanos {

    private final RcuDomain rcu = RcuDomain.create("bench");
    private final RcuCell<SectionBenchmark.Value> cell = rcu.cell(new SectionBenchmark.Value());
    private final RcuDomain fenceFree =
            RcuDomain.builder("bench").fenceFreeReaders(true).build();
    private RcuDomain crowded;
    private RcuReader registeredFenceFree;
    private RcuReader registered;
    private QsbrReader qsbr;

    @Setup(Level.Iteration)
    public void register() {
        registered = rcu.registerReader();
        registeredFenceFree = fenceFree.registerReader();
        qsbr = rcu.registerQsbr();
    }

    @TearDown(Level.Iteration)
    public void unregister() {
        registered.close();
        registeredFenceFree.close();
        qsbr.close();
    }

    /** Has another thread, which stays alive, take the only place in the table. */
    @Setup
    public void crowd() {
        RcuDomain.Builder builder = RcuDomain.builder("crowded");
        builder.options.residents = 1;
        crowded = builder.build();
        new Actor("resident").enter(crowded).leave();
    }

    @Benchmark
    public int volatileRead() {
        return cell.get().field;
    }

    /** The least that any section can cost within the memory model. */
    @Benchmark
    public int fence() {
        VarHandle.fullFence();
        return cell.get().field;
    }

    @Benchmark
    public int detached() {
        try (ReadSection section = rcu.readDetached()) {
            return cell.get().field;
        }
    }

    @Benchmark
    @Fork(value = 2, jvmArgsAppend = "-Djmh.executor=VIRTUAL")
    public int onAVirtualThread() {
        try (ReadSection section = rcu.read()) {
            return cell.get().field;
        }
    }

    /** As most threads read once there are many thousands. */
    @Benchmark
    public int withoutASlotOfItsOwn() {
        try (ReadSection section = crowded.read()) {
            return cell.get().field;
        }
    }

    @Benchmark
    public int registered() {
        try (ReadSection section = registered.read()) {
            return cell.get().field;
        }
    }

    @Benchmark
    public int registeredFenceFree() {
        try (ReadSection section = registeredFenceFree.read()) {
            return cell.get().field;
        }
    }

    @Benchmark
    public int qsbrRead() {
        return cell.get().field;
    }

    @Benchmark
    public int qsbrReadAndQuiescentState() {
        int field = cell.get().field;
        qsbr.quiescentState();
        return field;
    }
}
