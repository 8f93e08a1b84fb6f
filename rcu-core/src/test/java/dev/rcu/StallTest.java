package dev.rcu;

import static dev.rcu.Domains.awaitGracePeriodStart;
import static dev.rcu.Domains.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StallTest {

    private final AtomicLong clock = new AtomicLong();
    private final Reports reports = new Reports();
    private final RcuDomain rcu = domain(options -> options.expeditedStallTimeout = Duration.ofSeconds(2));

    private RcuDomain domain(Consumer<Options> changes) {
        return Domains.with(options -> {
            options.clock = clock::get;
            options.executorClock = () -> 0;
            options.listener = reports;
            changes.accept(options);
        });
    }

    private RcuDomain withTimedExecutors(Consumer<Options> changes) {
        return domain(changes.andThen(options -> options.executorClock = clock::get));
    }

    private void advanceSeconds(long seconds) {
        clock.addAndGet(TimeUnit.SECONDS.toNanos(seconds));
    }

    private void startGracePeriod() {
        rcu.call(() -> {});
        awaitGracePeriodStart(rcu);
    }

    private static void blockInAMethodWithThisName(CompletableFuture<Void> entered, CompletableFuture<Void> release) {
        entered.complete(null);
        release.join();
    }

    private static void assertBlockedInThatMethod(Stall.Holdout holdout) {
        assertThat(holdout.stack()).extracting(StackTraceElement::getMethodName).contains("blockInAMethodWithThisName");
    }

    @Test
    void aStuckReaderIsNamedWithItsStackAfterTwentyOneSeconds() {
        CompletableFuture<Void> entered = new CompletableFuture<>();
        CompletableFuture<Void> release = new CompletableFuture<>();
        try (Actor reader = new Actor("slow\nreader").enter(rcu)) {
            CompletableFuture<Void> blocked = reader.start(() -> blockInAMethodWithThisName(entered, release));
            entered.join();
            startGracePeriod();
            advanceSeconds(20);
            List<Stall> early = rcu.stalls();
            advanceSeconds(1);
            List<Stall> stalls = rcu.stalls();
            release.complete(null);
            blocked.join();

            assertThat(early).isEmpty();
            assertThat(stalls).singleElement().satisfies(stall -> {
                assertThat(stall.kind()).isEqualTo(Stall.Kind.READER);
                assertThat(stall.ongoing()).isTrue();
                assertThat(stall.duration()).hasSeconds(21);
                assertThat(stall.gpSeq()).isOne();
                assertThat(stall.pendingCallbacks()).isOne();
                assertBlockedInThatMethod(stall.holdouts().get(0));
                assertThat(stall.toString()).contains("\"slow?reader\"");
            });
        }
        assertThat(rcu.stalls()).singleElement().returns(false, Stall::ongoing);
    }

    @Test
    void aLongSectionIsNoStallWhileNoGracePeriodWaits() {
        try (Actor reader = Actor.reading(rcu)) {
            advanceSeconds(1000);
            assertThat(rcu.stalls()).isEmpty();
        }
    }

    @Test
    void reportsRepeatAtGrowingIntervalsAndCountOnce() {
        try (Actor reader = Actor.reading(rcu)) {
            startGracePeriod();
            for (int second = 0; second < 300; second++) {
                advanceSeconds(1);
                rcu.stalls();
            }
            eventually(() -> assertThat(reports.stalls)
                    .extracting(stall -> stall.duration().toSeconds())
                    .containsExactly(21L, 84L, 273L));
            assertThat(rcu.stats().detectedStalls()).isOne();
        }
    }

    @Test
    void aShorterTimeoutAppliesToTheWaitInProgressAndTheListenerHearsUnasked() {
        try (Actor reader = Actor.reading(rcu)) {
            startGracePeriod();
            advanceSeconds(2);
            rcu.setStallTimeout(Duration.ofSeconds(1));

            eventually(() -> assertThat(reports.stalls).hasSize(1));
        }
    }

    @Test
    void anExpeditedWaitIsWatchedToo() {
        try (Actor reader = Actor.reading(rcu)) {
            CompletableFuture<Void> updater = Domains.onNewThread(rcu::synchronizeExpedited);
            awaitGracePeriodStart(rcu);
            advanceSeconds(21);

            eventually(() -> assertThat(reports.stalls).hasSize(1));
            assertThat(updater).isNotDone();
        }
    }

    @Test
    void anExpeditedWaitHasATimeoutOfItsOwn() {

        try (Actor reader = Actor.reading(rcu)) {
            startGracePeriod();
            advanceSeconds(2);
            assertThat(rcu.stalls()).isEmpty();

            CompletableFuture<Void> updater = Domains.onNewThread(rcu::synchronizeExpedited);
            eventually(() -> assertThat(rcu.stalls()).hasSize(1));
            assertThat(updater).isNotDone();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aHoldoutIsHurriedThenReportedThenInterruptedIfTheUserOptedIn(boolean optedIn) {
        RcuDomain strict = domain(options -> {
            options.stallTimeout = Duration.ofMillis(100);
            options.interruptAfter = optedIn ? Duration.ofMillis(200) : null;
        });
        Semaphore release = new Semaphore(0);
        try (Actor reader = Actor.reading(strict)) {
            CompletableFuture<Void> interrupted = new CompletableFuture<>();
            CompletableFuture<Void> blocked = reader.start(() -> {
                try {
                    release.tryAcquire(30, TimeUnit.SECONDS);
                } catch (InterruptedException e) {
                    interrupted.complete(null);
                }
            });
            strict.call(() -> {});
            awaitGracePeriodStart(strict);
            assertThat(strict.shouldReadersHurry()).isFalse();
            clock.addAndGet(TimeUnit.MILLISECONDS.toNanos(50));
            assertThat(strict.shouldReadersHurry()).isTrue();
            assertThat(strict.stalls()).isEmpty();

            clock.addAndGet(TimeUnit.MILLISECONDS.toNanos(50));
            eventually(() -> assertThat(reports.stalls).isNotEmpty());
            Domains.assertStillWaiting(interrupted);

            clock.addAndGet(TimeUnit.MILLISECONDS.toNanos(100));
            if (optedIn) {
                assertThat(interrupted).succeedsWithin(Domains.PATIENCE);
            } else {
                Domains.assertStillWaiting(interrupted);
            }
            release.release();
            blocked.join();
        }
    }

    @Test
    void detachedSectionsAreNamedByLabelOrOpenerAndTheListIsBounded() {
        List<ReadSection> sections = new ArrayList<>();
        sections.add(rcu.readDetached(() -> "GET /quotes"));
        sections.add(rcu.readDetached());
        startGracePeriod();
        advanceSeconds(21);
        assertThat(rcu.stalls().get(0).holdouts())
                .extracting(Stall.Holdout::description)
                .containsExactlyInAnyOrder(
                        "GET /quotes",
                        "detached section opened by thread \""
                                + Thread.currentThread().getName() + '"');
        sections.forEach(ReadSection::close);
        rcu.barrier();

        List<ReadSection> many = Stream.generate(rcu::readDetached).limit(100).toList();
        startGracePeriod();
        advanceSeconds(21);
        Stall stall = rcu.stalls().get(0);
        assertThat(stall.holdouts()).hasSize(32);
        assertThat(stall.holdoutCount()).isEqualTo(100);
        many.forEach(ReadSection::close);
    }

    @Test
    void aStarvedExecutorIsNotBlamedOnAReader() {
        RcuDomain starved = withTimedExecutors(options -> options.gracePeriodExecutor = task -> {});
        try (Actor innocent = Actor.reading(starved)) {
            starved.call(() -> {});
            advanceSeconds(21);

            assertThat(starved.stalls()).singleElement().satisfies(stall -> {
                assertThat(stall.kind()).isEqualTo(Stall.Kind.EXECUTOR);
                assertThat(stall.toString()).contains("grace-period executor has not started the task");
            });
        }
    }

    @Test
    void aLabelThatThrowsAnErrorIsReportedAsThat() {
        ReaderLabel unloaded = new ReaderLabel() {
            @Override
            public String describe() {
                throw new NoClassDefFoundError();
            }

            @Override
            public Thread thread() {
                throw new NoClassDefFoundError();
            }
        };
        try (ReadSection section = rcu.readDetached(unloaded)) {
            startGracePeriod();
            advanceSeconds(21);

            assertThat(rcu.stalls().get(0).holdouts())
                    .extracting(Stall.Holdout::description)
                    .containsExactly("detached section whose label threw java.lang.NoClassDefFoundError");
        }
    }

    @Test
    void aCallbackTaskThatWasDroppedRunsAfterAll() {
        AtomicInteger offers = new AtomicInteger();
        RcuDomain lossy = withTimedExecutors(options -> options.callbackExecutor = task -> {
            if (offers.incrementAndGet() > 1) {
                task.run();
            }
        });

        assertThat(lossy.synchronizeAsync()).succeedsWithin(Domains.PATIENCE);
    }

    @Test
    void aStuckCallbackIsNamedWithItsStack() {
        CompletableFuture<Void> entered = new CompletableFuture<>();
        CompletableFuture<Void> release = new CompletableFuture<>();
        rcu.call(() -> blockInAMethodWithThisName(entered, release));
        entered.join();
        assertThat(rcu.stalls()).isEmpty();
        advanceSeconds(21);

        assertThat(rcu.stalls())
                .filteredOn(stall -> stall.kind() == Stall.Kind.CALLBACK)
                .singleElement()
                .satisfies(stall -> assertBlockedInThatMethod(stall.holdouts().get(0)));
        release.complete(null);
    }
}
