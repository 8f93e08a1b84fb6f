package dev.rcu;

import static dev.rcu.Domains.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CouriersTest {

    @Test
    void eachTaskRunsOnceAndThenTheThreadsRest() {
        AtomicInteger runs = new AtomicInteger();
        Set<Thread> couriers = ConcurrentHashMap.newKeySet();
        Runnable sender = () -> {
            Semaphore ran = new Semaphore(0);
            for (int i = 0; i < 5000; i++) {
                Couriers.run(() -> {
                    couriers.add(Thread.currentThread());
                    runs.incrementAndGet();
                    ran.release();
                });
                ran.acquireUninterruptibly();
            }
        };

        List<CompletableFuture<Void>> senders =
                Stream.generate(() -> Domains.onNewThread(sender)).limit(3).toList();

        senders.forEach(each -> assertThat(each).succeedsWithin(Domains.PATIENCE));
        eventually(() -> assertThat(couriers).noneMatch(thread -> thread.getState() == Thread.State.RUNNABLE));
        assertThat(runs).hasValue(15_000);
    }

    @Test
    void tasksThatBlockGetThreadsOfTheirOwnWhichEndAfterwards() {
        Set<Thread> couriers = ConcurrentHashMap.newKeySet();
        Semaphore gate = new Semaphore(0);
        try {
            IntStream.range(0, 10)
                    .forEach(task -> Couriers.run(() -> {
                        couriers.add(Thread.currentThread());
                        gate.acquireUninterruptibly();
                    }));

            eventually(() -> assertThat(couriers).hasSize(10));
        } finally {
            gate.release(10);
        }

        // The domains of other tests may keep a few busy.
        eventually(() -> assertThat(couriers).filteredOn(Thread::isAlive).hasSizeLessThan(5));
    }

    @Test
    void anInterruptThatOneTaskLeavesDoesNotReachTheNext() {
        AtomicInteger interrupted = new AtomicInteger();
        CountDownLatch done = new CountDownLatch(100);

        IntStream.range(0, 100)
                .forEach(task -> Couriers.run(() -> {
                    interrupted.addAndGet(Thread.currentThread().isInterrupted() ? 1 : 0);
                    Thread.currentThread().interrupt();
                    done.countDown();
                }));

        eventually(() -> assertThat(done.getCount()).isZero());
        assertThat(interrupted).hasValue(0);
    }
}
