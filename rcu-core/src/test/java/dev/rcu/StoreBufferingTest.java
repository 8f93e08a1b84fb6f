package dev.rcu;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A reader opens a section and reads a version, while an updater replaces that version and counts its readers. They must
 * not both miss each other. The reader first makes stores that miss the cache, which keeps its ticket in the store buffer
 * for long enough that even x86 shows a missing fence.
 */
class StoreBufferingTest {

    private static final Duration SOUND_RUN = Duration.ofMillis(700);

    private static RcuDomain.Builder fenceFree(long lingerMicros) {
        RcuDomain.Builder builder = RcuDomain.builder("buffering").fenceFreeReaders(true);
        builder.options.fencesLinger = Duration.ofNanos(1000 * lingerMicros);
        return builder;
    }

    @Test
    void aFenceInTheReaderPreventsIt() {
        assertThat(new Race(RcuDomain.builder("buffering")).isMissedWithin(SOUND_RUN))
                .isFalse();
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 1})
    void soDoesABarrierInTheUpdaterAlsoWhileReadersSwitchToFencesAndBack(long lingerMicros) {
        assertThat(new Race(fenceFree(lingerMicros)).isMissedWithin(SOUND_RUN)).isFalse();
    }

    /** It needs two processors. */
    @Tag("slow")
    @Test
    void withNeitherTheyMissEachOther() {
        RcuDomain.Builder broken = fenceFree(0);
        broken.options.barrier = () -> Optional.of(new ProcessBarrier(RcuStats.Ordering.SAFEPOINT, () -> {}));

        assertThat(new Race(broken).isMissedWithin(Duration.ofSeconds(60))).isTrue();
    }

    @Test
    void theStatisticsSayWhichIsInUse() {
        assertThat(RcuDomain.create("fenced").stats().ordering()).isEqualTo(RcuStats.Ordering.READER_FENCE);
        assertThat(fenceFree(0).build().stats().ordering()).isEqualTo(cheapestBarrier());
    }

    private static RcuStats.Ordering cheapestBarrier() {
        if (Runtime.version().feature() < 22) {
            return RcuStats.Ordering.SAFEPOINT;
        }
        boolean mayCallTheKernel = OS.LINUX.isCurrentOs()
                && ManagementFactory.getRuntimeMXBean()
                        .getInputArguments()
                        .contains("--enable-native-access=ALL-UNNAMED");
        return mayCallTheKernel ? RcuStats.Ordering.MEMBARRIER : RcuStats.Ordering.HANDSHAKE;
    }

    @Test
    void aBurstOfGracePeriodsPaysForOneBarrier() {
        AtomicInteger barriers = new AtomicInteger();
        RcuDomain.Builder builder = fenceFree(TimeUnit.MINUTES.toMicros(1));
        builder.options.barrier =
                () -> Optional.of(new ProcessBarrier(RcuStats.Ordering.SAFEPOINT, barriers::incrementAndGet));

        try (RcuDomain rcu = builder.build()) {
            IntStream.range(0, 100).forEach(round -> rcu.synchronizeExpedited());
        }

        assertThat(barriers).hasValue(1);
    }

    @Test
    void readersDropTheirFenceAgainWhenUpdatesStop() {
        try (RcuDomain rcu = fenceFree(1000).build()) {
            rcu.synchronizeExpedited();

            Domains.eventually(
                    () -> assertThat(rcu.engine.sequence.areFencesOrdered()).isFalse());
        }
    }

    private static final class Race {

        private final RcuDomain rcu;
        private final long[] cold = new long[1 << 22];
        private final AtomicLong started = new AtomicLong();
        private final AtomicLong counted = new AtomicLong();
        private final AtomicLong finished = new AtomicLong();
        private volatile long version;
        private volatile long seen;
        private volatile boolean over;

        Race(RcuDomain.Builder builder) {
            // With a short table the updater gets to the reader's slot in time.
            builder.options.residents = 1;
            this.rcu = builder.build();
        }

        boolean isMissedWithin(Duration time) {
            CompletableFuture<Void> reader = Domains.onNewThread(this::read);
            long end = System.nanoTime() + time.toNanos();
            Random random = new Random(1);
            boolean missed = false;
            for (long round = 1; !missed && (round < 200 || System.nanoTime() - end < 0); round++) {
                started.set(round);
                for (int delay = random.nextInt(16); delay > 0; delay--) {
                    Thread.onSpinWait();
                }
                version = round;
                int readers = rcu.readersOf(round - 1);
                counted.set(round);
                await(finished, round);
                missed = readers == 0 && seen < round;
            }
            over = true;
            reader.join();
            rcu.close();
            return missed;
        }

        private void read() {
            int place = 0;
            for (long round = 1; await(started, round); round++) {
                for (int store = 0; store < 8; store++) {
                    place = (place * 1_103_515_245 + 12_345) & (cold.length - 1);
                    cold[place] = round;
                }
                try (ReadSection section = rcu.read()) {
                    seen = version;
                    await(counted, round);
                }
                finished.set(round);
            }
        }

        @CanIgnoreReturnValue
        private boolean await(AtomicLong step, long round) {
            for (int spins = 0; step.get() < round && !over; spins++) {
                if (spins > 10_000) {
                    Thread.yield();
                }
            }
            return !over;
        }
    }
}
