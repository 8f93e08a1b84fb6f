package dev.rcu;

import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** A grace period of an idle domain that has once had many sections open. */
@State(Scope.Benchmark)
public class BurstBenchmark extends Nanos {

    @Param({"1", "100000"})
    public int sections;

    private final RcuDomain rcu = RcuDomain.create("bench");

    /** With the grace period that gives the slots back. */
    static void burst(RcuDomain domain, int count) {
        Stream.generate(domain::readDetached).limit(count).toList().forEach(ReadSection::close);
        domain.synchronizeExpedited();
    }

    @Setup
    public void haveABurst() {
        burst(rcu, sections);
    }

    @Benchmark
    public void gracePeriod() {
        rcu.synchronizeExpedited();
    }
}
