package dev.rcu;

import java.util.List;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** What a grace period costs its driver, by the number of sections that are open when it begins. */
@State(Scope.Benchmark)
public class ScalingBenchmark extends Nanos {

    @Param({"10", "1000", "100000"})
    public int readers;

    private final RcuDomain rcu = RcuDomain.create("bench");
    private final RcuDomain draining = RcuDomain.create("draining");
    private Holdouts oneLeft;

    @Setup
    public void open() {

        List<ReadSection> sections = open(draining);
        oneLeft = scan(draining);
        sections.subList(1, readers).forEach(ReadSection::close);
    }

    private List<ReadSection> open(RcuDomain domain) {
        return Stream.generate(domain::readDetached).limit(readers).toList();
    }

    private static Holdouts scan(RcuDomain domain) {
        return new Holdouts(domain.engine.readers, new Options("defaults").fanout, thread -> {});
    }

    /** With the readers' leaving, which it has to wait for. */
    @Benchmark
    public boolean gracePeriod(Open open) {
        Holdouts holdouts = scan(rcu);
        open.sections.forEach(ReadSection::close);
        return holdouts.allGone();
    }

    @Benchmark
    public boolean recheckWithOneHoldout() {
        return oneLeft.allGone();
    }

    @State(Scope.Thread)
    public static class Open {

        private List<ReadSection> sections;

        @Setup(Level.Invocation)
        public void enter(ScalingBenchmark benchmark) {
            sections = benchmark.open(benchmark.rcu);
        }
    }
}
