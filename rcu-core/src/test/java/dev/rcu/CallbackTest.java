package dev.rcu;

import static dev.rcu.Domains.A_WHILE;
import static dev.rcu.Domains.PATIENCE;
import static dev.rcu.Domains.assertStillWaiting;
import static dev.rcu.Domains.eventually;
import static dev.rcu.Domains.onNewThread;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.rcu.RcuStats.Segment;
import java.io.IOException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CallbackTest {

    private final Reports reports = new Reports();
    private final RcuDomain rcu = Domains.with(options -> options.listener = reports);
    private final CompletableFuture<Thread> ran = new CompletableFuture<>();
    private final Runnable callback = this::noteThread;

    private void noteThread() {
        ran.complete(Thread.currentThread());
    }

    @Test
    void aResourceIsClosedOnlyAfterItsLastReader() {
        try (Actor first = Actor.reading(rcu);
                Actor second = Actor.reading(rcu)) {
            rcu.retire(callback::run);
            first.leave();
            assertStillWaiting(ran);
            second.leave();
            assertThat(ran).succeedsWithin(PATIENCE);
        }
    }

    @Test
    void callDoesNotRunTheCallbackInlineEvenOnADirectExecutor() {
        RcuDomain direct = RcuDomain.builder("direct")
                .gracePeriodExecutor(Runnable::run)
                .callbackExecutor(Runnable::run)
                .build();
        direct.call(callback);
        assertThat(ran).succeedsWithin(PATIENCE).isNotSameAs(Thread.currentThread());
    }

    @Test
    void callDoesNotWaitForAnExecutorThatBlocks() {
        CompletableFuture<Void> open = new CompletableFuture<>();
        RcuDomain blocking = RcuDomain.builder("blocking")
                .gracePeriodExecutor(task -> {
                    open.join();
                    task.run();
                })
                .build();
        blocking.call(callback);
        open.complete(null);
        assertThat(ran).succeedsWithin(PATIENCE);
    }

    @Test
    void oneSuppliedThreadServesBothRolesEvenWhenACallbackSynchronizes() {
        ExecutorService single = Executors.newSingleThreadExecutor(task -> new Thread(task, "supplied"));
        try (RcuDomain shared = RcuDomain.builder("shared")
                .gracePeriodExecutor(single)
                .callbackExecutor(single)
                .build()) {
            shared.call(() -> {
                shared.synchronize();
                callback.run();
            });
            assertThat(ran).succeedsWithin(PATIENCE).extracting(Thread::getName).isEqualTo("supplied");
        }
        single.shutdown();
    }

    @Test
    void aRefusedTaskIsOfferedAgain() {
        AtomicInteger offers = new AtomicInteger();
        RcuDomain reluctant = RcuDomain.builder("reluctant")
                .callbackExecutor(task -> {
                    if (offers.incrementAndGet() < 3) {
                        throw new RejectedExecutionException();
                    }
                    task.run();
                })
                .build();
        reluctant.call(callback);
        assertThat(ran).succeedsWithin(PATIENCE);
    }

    @Test
    void callInsideASectionReturnsWhileAnotherThreadSynchronizes() {
        CompletableFuture<Void> updater;
        try (ReadSection section = rcu.read()) {
            updater = onNewThread(rcu::synchronize);
            Domains.awaitGracePeriodStart(rcu);
            rcu.call(callback);
            assertStillWaiting(ran);
        }
        assertThat(CompletableFuture.allOf(updater, ran)).succeedsWithin(PATIENCE);
    }

    @Test
    void aLoneCallbackRunsAfterItsThreadHasExited() {
        onNewThread(() -> rcu.call(callback)).join();
        assertThat(ran).succeedsWithin(PATIENCE);
    }

    @Test
    void failuresAreCountedAndReportedAndTheOthersStillRun() {
        rcu.call(() -> {
            throw new StackOverflowError();
        });
        rcu.retire(() -> {
            throw new IOException("disk");
        });
        rcu.call(() -> Thread.currentThread().interrupt());
        AtomicBoolean interrupted = new AtomicBoolean(true);
        rcu.call(() -> interrupted.set(Thread.interrupted()));
        rcu.barrier();

        assertThat(interrupted).isFalse();
        assertThat(rcu.stats().invokedCallbacks()).isEqualTo(4);
        assertThat(rcu.stats().failedCallbacks()).isEqualTo(2);
        assertThat(reports.failures.get(0)).isInstanceOf(StackOverflowError.class);
        assertThat(reports.failures.get(1)).hasRootCauseMessage("disk");
    }

    @Test
    void barrierAndCloseInsideACallbackThrow() {
        rcu.call(rcu::barrier);
        rcu.call(rcu::close);
        rcu.barrier();

        assertThat(reports.failures)
                .hasSize(2)
                .allSatisfy(failure -> assertThat(failure).hasMessageContaining("inside a callback"));
    }

    @Test
    void barrierWaitsForACallbackThatIsStillRunning() {
        CompletableFuture<Void> finish = new CompletableFuture<>();
        rcu.call(() -> {
            callback.run();
            finish.join();
        });
        ran.join();
        CompletableFuture<Void> barrier = onNewThread(rcu::barrier);
        assertStillWaiting(barrier);
        finish.complete(null);
        assertThat(barrier).succeedsWithin(PATIENCE);
    }

    @Test
    void callbacksFromManyThreadsEachRunOnceAndInTheirOrder() {
        int each = 50_000;
        int[] next = new int[4];
        IntStream.range(0, next.length)
                .mapToObj(thread -> onNewThread(() -> IntStream.range(0, each)
                        .forEach(i -> rcu.call(() -> next[thread] += next[thread] == i ? 1 : each))))
                .toList()
                .forEach(CompletableFuture::join);
        rcu.barrier();

        assertThat(next).containsOnly(each);
        assertThat(rcu.stats().pendingCallbacks()).isZero();
    }

    @Test
    void callbacksMoveThroughTheFourSegments() throws InterruptedException {
        BlockingQueue<Runnable> steps = new LinkedBlockingQueue<>();
        RcuDomain stepped = RcuDomain.builder("stepped")
                .gracePeriodExecutor(steps::add)
                .callbackExecutor(task -> {})
                .build();
        Consumer<Integer> queue = count -> IntStream.range(0, count).forEach(i -> stepped.call(() -> {}));
        queue.accept(1);
        steps.take().run();
        try (ReadSection section = stepped.readDetached()) {
            queue.accept(2);
            steps.take().run();
            queue.accept(3);
            steps.take().run();
            queue.accept(4);

            RcuStats stats = stepped.stats();
            assertThat(Stream.of(Segment.values()).map(stats::pendingCallbacks)).containsExactly(1L, 2L, 3L, 4L);
            assertThat(stats.gpSeq()).isEqualTo(5);
            assertThat(stats.gpSeqNeeded()).isEqualTo(12);
        }
    }

    @Test
    void closeDrainsCallbacksAndThoseThatTheyQueue() {
        try (Actor reader = Actor.reading(rcu)) {
            rcu.call(() -> rcu.call(() -> rcu.call(callback)));
            CompletableFuture<Void> closed = onNewThread(rcu::close);
            assertStillWaiting(closed);
            reader.leave();
            closed.join();
        }
        assertThat(ran).isDone();
        assertThatIllegalStateException().isThrownBy(() -> rcu.call(callback)).withMessageContaining("closed");
    }

    @Test
    void closeDrainsEvenAfterItsExecutorsHaveShutDown() {
        ExecutorService dead = Executors.newSingleThreadExecutor();
        dead.shutdown();
        try (RcuDomain orphan = RcuDomain.builder("orphan")
                .gracePeriodExecutor(dead)
                .callbackExecutor(dead)
                .build()) {
            orphan.call(callback);
        }
        assertThat(ran).isDone();
    }

    @Test
    void aCloseThatTimesOutLosesNoCallback() throws InterruptedException {
        try (Actor reader = Actor.reading(rcu)) {
            rcu.call(callback);
            assertThat(rcu.close(A_WHILE)).isFalse();
            assertThat(ran).isNotDone();
        }
        assertThat(ran).succeedsWithin(PATIENCE);
    }

    @Test
    void everyCallThatRacesWithCloseIsEitherRefusedOrRun() {
        for (int round = 0; round < 100; round++) {
            RcuDomain racing = RcuDomain.create("racing");
            AtomicLong outstanding = new AtomicLong();
            CompletableFuture<Void> caller = onNewThread(() -> {
                while (true) {
                    racing.call(outstanding::decrementAndGet);
                    outstanding.incrementAndGet();
                }
            });
            eventually(() -> assertThat(racing.stats().invokedCallbacks()).isPositive());
            racing.close();
            assertThat(caller).failsWithin(PATIENCE);
            assertThat(outstanding).hasValue(0);
        }
    }

    @Test
    void aClosedDomainStillReadsAndSynchronizes() throws InterruptedException {
        rcu.close();
        try (Actor reader = Actor.reading(rcu)) {
            assertThat(rcu.synchronize(A_WHILE)).isFalse();
        }
        assertThat(rcu.synchronize(PATIENCE)).isTrue();
    }
}
