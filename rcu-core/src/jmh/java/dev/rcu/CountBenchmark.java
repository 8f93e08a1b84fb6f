package dev.rcu;

import java.util.List;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Grace periods and bytes, where the count matters and not the time. */
public class CountBenchmark extends Once {

    @Benchmark
    public void thousandWaiters(Counts counts) throws InterruptedException {
        try (RcuDomain rcu = RcuDomain.create("bench")) {
            List<Thread> waiters = Stream.generate(() -> new Thread(rcu::synchronize))
                    .limit(1_000)
                    .toList();
            // Without a reader to wait for, each call would be over before the next thread had started.
            try (ReadSection section = rcu.read()) {
                waiters.forEach(Thread::start);
                for (Thread waiter : waiters) {
                    while (waiter.getState() != Thread.State.TIMED_WAITING) {
                        Thread.sleep(1);
                    }
                }
            }
            for (Thread waiter : waiters) {
                waiter.join();
            }
            counts.first = rcu.stats().gracePeriods();
        }
    }

    @Benchmark
    public void millionThreads(Counts counts) throws InterruptedException {
        try (RcuDomain rcu = RcuDomain.create("bench")) {
            runThreads(rcu, 100_000);
            counts.first = heap();
            runThreads(rcu, 900_000);
            counts.last = heap();
        }
    }

    @Benchmark
    public void burst(Counts counts) {
        try (RcuDomain rcu = RcuDomain.create("bench")) {
            BurstBenchmark.burst(rcu, 1);
            counts.first = heap();
            BurstBenchmark.burst(rcu, 100_000);
            counts.last = heap();
        }
    }

    private static void runThreads(RcuDomain rcu, int count) throws InterruptedException {
        Thread[] running = new Thread[8];
        for (int started = 0; started < count; started += running.length) {
            for (int i = 0; i < running.length; i++) {
                running[i] = new Thread(() -> rcu.read().close());
                running[i].start();
            }
            for (Thread thread : running) {
                thread.join();
            }
        }
    }

    @State(Scope.Thread)
    @AuxCounters(AuxCounters.Type.EVENTS)
    public static class Counts {
        public long first;
        public long last;
    }
}
