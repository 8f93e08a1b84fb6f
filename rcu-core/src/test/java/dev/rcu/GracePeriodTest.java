package dev.rcu;

import static dev.rcu.Domains.A_WHILE;
import static dev.rcu.Domains.PATIENCE;
import static dev.rcu.Domains.assertStillWaiting;
import static dev.rcu.Domains.awaitGracePeriodStart;
import static dev.rcu.Domains.eventually;
import static dev.rcu.Domains.onNewThread;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class GracePeriodTest {

    /** Two grace periods short of wrapping, so that most tests cross the wrap. */
    private final RcuDomain rcu = Domains.with(options -> {
        options.initialSequence = Long.MAX_VALUE - 7;
        options.fanout = 2;
    });

    @ParameterizedTest
    @EnumSource
    void waitsForAnEarlierReaderButNotForALaterOne(Wait wait) {
        for (int round = 0; round < 3; round++) {
            try (Actor earlier = Actor.reading(rcu)) {
                CompletableFuture<Void> updater = onNewThread(() -> wait.on(rcu));
                awaitGracePeriodStart(rcu);
                assertStillWaiting(updater);
                try (Actor later = Actor.reading(rcu)) {
                    earlier.leave();
                    assertThat(updater).succeedsWithin(PATIENCE);
                }
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void aGracePeriodAlreadyInProgressIsNotEnough(Wait wait) {
        try (Actor first = Actor.reading(rcu)) {
            CompletableFuture<Void> firstUpdater = onNewThread(rcu::synchronize);
            awaitGracePeriodStart(rcu);
            assertStillWaiting(firstUpdater);
            try (Actor second = Actor.reading(rcu)) {
                CompletableFuture<Void> secondUpdater = onNewThread(() -> wait.on(rcu));
                assertStillWaiting(secondUpdater);
                first.leave();
                assertThat(firstUpdater).succeedsWithin(PATIENCE);
                assertStillWaiting(secondUpdater);

                second.leave();
                assertThat(secondUpdater).succeedsWithin(PATIENCE);
            }
        }
    }

    @Test
    void endsAlthoughReadersAlwaysOverlap() {
        ReadSection open = rcu.readDetached();
        CompletableFuture<Void> updater = onNewThread(rcu::synchronize);
        while (!updater.isDone()) {
            ReadSection next = rcu.readDetached();
            open.close();
            open = next;
            // Long against a scan, which could otherwise find each section just as it closes.
            LockSupport.parkNanos(20_000_000);
        }
        assertThat(rcu.stats().activeReaders()).isOne();
        assertThat(rcu.stats().gracePeriods()).isOne();
        open.close();
    }

    @ParameterizedTest
    @EnumSource(names = {"NORMAL", "EXPEDITED"})
    void hundredsOfUpdatersBehindOneReaderShareGracePeriodsAndNoneReturnsEarly(Wait wait) throws InterruptedException {
        AtomicInteger returned = new AtomicInteger();
        List<Thread> updaters = Stream.generate(() -> new Thread(() -> {
                    wait.on(rcu);
                    returned.incrementAndGet();
                }))
                .limit(300)
                .toList();
        try (Actor slow = Actor.reading(rcu)) {
            updaters.forEach(Thread::start);
            for (Thread updater : updaters) {
                eventually(() -> assertThat(updater.getState()).isNotEqualTo(Thread.State.RUNNABLE));
            }
            assertThat(returned).hasValue(0);
        }
        for (Thread updater : updaters) {
            updater.join();
        }
        assertThat(rcu.stats().gracePeriods()).isBetween(1L, 2L);
    }

    @Test
    void aPolledGracePeriodRequestsNothingAndSavesTheWaitOnceItHasElapsed() {
        GracePeriod next = rcu.nextGracePeriod();
        await().during(A_WHILE).until(() -> !next.hasElapsed());
        rcu.synchronize();
        assertThat(next.hasElapsed()).isTrue();

        try (Actor later = Actor.reading(rcu)) {
            next.await();
            next.awaitExpedited();
        }
        assertThat(rcu.stats().gracePeriods()).isOne();
    }

    @Test
    void oneWaitAcrossDomainsRunsTheirGracePeriodsSideBySide() {
        RcuDomain other = Domains.checked();
        try (Actor first = Actor.reading(rcu);
                Actor second = Actor.reading(other)) {
            CompletableFuture<Void> both = onNewThread(() -> RcuDomain.synchronizeAll(rcu, other));
            awaitGracePeriodStart(rcu);
            awaitGracePeriodStart(other);
            first.leave();
            assertStillWaiting(both);
            second.leave();
            assertThat(both).succeedsWithin(PATIENCE);
        }
    }

    @Test
    void closingNeitherWaitsForAnUpdaterNorStrandsIt() {
        try (Actor reader = Actor.reading(rcu)) {
            CompletableFuture<Void> updater = onNewThread(rcu::synchronize);
            awaitGracePeriodStart(rcu);
            rcu.close();
            assertStillWaiting(updater);
            reader.leave();
            assertThat(updater).succeedsWithin(PATIENCE);
        }
    }

    @Test
    void expeditedNeedsNoExecutor() {
        RcuDomain starved =
                RcuDomain.builder("starved").gracePeriodExecutor(task -> {}).build();

        starved.synchronizeExpedited();

        assertThat(starved.stats().gpSeq()).isEqualTo(4);
    }

    @Test
    void anInterruptEndsOnlyATimedWait() {
        try (Actor reader = Actor.reading(rcu)) {
            Thread.currentThread().interrupt();
            assertThatThrownBy(() -> rcu.synchronize(PATIENCE)).isInstanceOf(InterruptedException.class);

            CompletableFuture<Void> untimed = onNewThread(() -> {
                Thread.currentThread().interrupt();
                rcu.synchronize();
                assertThat(Thread.interrupted()).isTrue();
            });
            assertStillWaiting(untimed);
            reader.leave();
            assertThat(untimed).succeedsWithin(PATIENCE);
        }
    }

    @Test
    void anIdleDomainGivesItsExecutorsNothing() {
        AtomicInteger tasks = new AtomicInteger();
        Executor counting = task -> {
            tasks.incrementAndGet();
            task.run();
        };
        RcuDomain idle = RcuDomain.builder("idle")
                .gracePeriodExecutor(counting)
                .callbackExecutor(counting)
                .build();
        try (Actor reader = Actor.reading(idle)) {
            await().during(A_WHILE)
                    .untilAtomic(tasks, value -> assertThat(value).isZero());
        }
        idle.synchronizeAsync().join();

        // The threads end only after five seconds with nothing to do.
        eventually(() -> assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().startsWith("rcu-idle-")));
        assertThat(idle.stats().gracePeriods()).isOne();
    }

    @ParameterizedTest
    @EnumSource
    void noReaderEverSeesAValueThatHasBeenDisposedOf(Wait wait) {
        RcuDomain crowded = Domains.with(options -> options.residents = 2);
        RcuCell<AtomicBoolean> disposed = crowded.cell(new AtomicBoolean());
        AtomicBoolean stop = new AtomicBoolean();
        CountDownLatch started = new CountDownLatch(4);
        List<CompletableFuture<Void>> readers = IntStream.range(0, 4)
                .mapToObj(id -> onNewThread(() -> {
                    started.countDown();
                    while (!stop.get()) {
                        try (ReadSection section = id == 0 ? crowded.readDetached() : crowded.read()) {
                            AtomicBoolean value = disposed.get();
                            Thread.yield();
                            assertThat(value.get()).isFalse();
                        }
                    }
                }))
                .toList();
        eventually(() -> assertThat(started.getCount()).isZero());
        for (int i = 0; i < 300; i++) {
            AtomicBoolean old = disposed.swap(new AtomicBoolean());
            wait.on(crowded);
            old.set(true);
        }
        stop.set(true);
        readers.forEach(CompletableFuture::join);
    }
}
