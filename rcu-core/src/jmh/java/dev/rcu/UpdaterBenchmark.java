package dev.rcu;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Group;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** One reader and one updater, each as fast as it can. */
@State(Scope.Group)
public class UpdaterBenchmark extends Nanos {

    private final RcuDomain rcu = RcuDomain.create("bench");
    private final RcuCell<SectionBenchmark.Value> cell = rcu.cell(new SectionBenchmark.Value());

    private final RcuDomain fenceFree =
            RcuDomain.builder("bench").fenceFreeReaders(true).build();

    private int read() {
        try (ReadSection section = rcu.read()) {
            return cell.get().field;
        }
    }

    @Benchmark
    @Group("ordinary")
    public int besideSynchronize() {
        return read();
    }

    @Benchmark
    @Group("ordinary")
    public void synchronize() {
        cell.swap(new SectionBenchmark.Value());
        rcu.synchronize();
    }

    @Benchmark
    @Group("expedited")
    public int besideExpedited() {
        return read();
    }

    @Benchmark
    @Group("expedited")
    public void synchronizeExpedited() {
        cell.swap(new SectionBenchmark.Value());
        rcu.synchronizeExpedited();
    }

    @Benchmark
    @Group("fenceFree")
    public int besideABurst() {
        try (ReadSection section = fenceFree.read()) {
            return cell.get().field;
        }
    }

    @Benchmark
    @Group("fenceFree")
    public void burst() {
        cell.swap(new SectionBenchmark.Value());
        fenceFree.synchronizeExpedited();
    }
}
