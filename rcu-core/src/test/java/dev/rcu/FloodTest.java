package dev.rcu;

import static dev.rcu.Domains.A_WHILE;
import static dev.rcu.Domains.PATIENCE;
import static dev.rcu.Domains.assertStillWaiting;
import static dev.rcu.Domains.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FloodTest {

    @Test
    void atTheLimitCallRefusesAndTheCallerKeepsItsObject() throws InterruptedException {
        RcuDomain rcu = Domains.with(options -> options.callbackLimit = 3);
        AtomicInteger closed = new AtomicInteger();
        AutoCloseable fourth = closed::incrementAndGet;
        try (Actor reader = Actor.reading(rcu)) {
            IntStream.range(0, 3).forEach(i -> rcu.call(() -> {}));
            assertThatThrownBy(() -> rcu.retire(fourth))
                    .isInstanceOf(RejectedExecutionException.class)
                    .hasMessageContaining("limit of 3");
            assertThat(rcu.awaitBacklog(2, A_WHILE)).isFalse();
        }
        assertThat(rcu.awaitBacklog(0, PATIENCE)).isTrue();
        assertThat(closed).hasValue(0);

        rcu.retire(fourth);
        rcu.barrier();
        assertThat(closed).hasValue(1);
    }

    @Test
    void callbacksRunSideBySideAndBarrierWaitsForTheSlowest() {
        RcuDomain rcu = Domains.with(options -> {
            options.callbackThreads = 3;
            options.batchLimit = 1;
        });
        CompletableFuture<Void> release = new CompletableFuture<>();
        rcu.call(release::join);
        IntStream.range(0, 1000).forEach(i -> rcu.call(() -> {}));
        eventually(() -> assertThat(rcu.stats().invokedCallbacks()).isEqualTo(1000));

        CompletableFuture<Void> barrier = Domains.onNewThread(rcu::barrier);
        assertStillWaiting(barrier);
        IntStream.range(0, 10).forEach(i -> rcu.call(() -> {}));
        assertStillWaiting(barrier);
        release.complete(null);
        assertThat(barrier).succeedsWithin(PATIENCE);
    }

    @Property(seed = "6", tries = 20)
    void barrierIsExactForAnyThreadsAndBatches(
            @ForAll @IntRange(min = 1, max = 5) int threads, @ForAll @IntRange(min = 1, max = 300) int batch) {
        try (RcuDomain rcu = RcuDomain.builder("exact")
                .callbackThreads(threads)
                .batchLimit(batch)
                .build()) {
            AtomicInteger ran = new AtomicInteger();
            for (int round = 1; round <= 5; round++) {
                IntStream.range(0, 500)
                        .forEach(i -> rcu.call(() -> {
                            Thread.yield();
                            ran.incrementAndGet();
                        }));
                rcu.barrier();
                assertThat(ran).hasValue(500 * round);
            }
        }
    }

    @Test
    void aboveTenThousandPendingTheWorkerStopsPausingAndReadersAreHurried() {
        AtomicLong clock = new AtomicLong();
        RcuDomain rcu = Domains.with(options -> {
            options.clock = clock::get;
            options.gracePeriodExecutor = task -> {};
        });
        GracePeriods machine = rcu.engine.gracePeriods;
        long calmPause;
        try (Actor reader = Actor.reading(rcu)) {
            IntStream.range(0, 10_000).forEach(i -> rcu.call(() -> {}));
            machine.step();
            clock.addAndGet(TimeUnit.SECONDS.toNanos(1));
            calmPause = machine.step();
            assertThat(rcu.shouldReadersHurry()).isFalse();

            rcu.call(() -> {});
            assertThat(machine.step()).isLessThan(calmPause / 10);
            assertThat(rcu.shouldReadersHurry()).isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"free", "stuck"})
    void aFloodOnASmallHeapLosesNothingAndDoesNotRunOutOfMemory(String reader) throws Exception {
        assertThat(ChildJvm.run(List.of("-Xmx32m", "-XX:+ExitOnOutOfMemoryError"), Flood.class, reader))
                .contains("ran 3000000", reader.equals("stuck") ? "refused: true" : "refused: ");
    }

    /** Queues twenty times its heap, with the default options. */
    static final class Flood {
        public static void main(String[] arguments) throws InterruptedException {
            AtomicLong ran = new AtomicLong();
            boolean refused = false;
            try (RcuDomain rcu = RcuDomain.create("flood")) {
                ReadSection stuck = arguments[0].equals("stuck") ? rcu.readDetached() : () -> {};
                for (int queued = 0; queued < 3_000_000; ) {
                    byte[] payload = new byte[160];
                    try {
                        rcu.call(() -> ran.addAndGet(1 + payload[0]));
                        queued++;
                    } catch (RejectedExecutionException full) {
                        refused = true;
                        stuck.close();
                        rcu.awaitBacklog(1000, Duration.ofSeconds(30));
                    }
                }
            }
            System.out.println("ran " + ran + ", refused: " + refused);
        }
    }
}
