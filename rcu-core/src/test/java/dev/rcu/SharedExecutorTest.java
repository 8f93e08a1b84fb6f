package dev.rcu;

import static dev.rcu.Domains.PATIENCE;
import static dev.rcu.Domains.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Domains on an executor that is not theirs, whatever becomes of it. */
class SharedExecutorTest {

    private final ExecutorService pool = Executors.newSingleThreadExecutor();

    @AfterEach
    void stop() {
        pool.shutdownNow();
    }

    private static RcuDomain on(Executor executor) {
        return RcuDomain.builder("guest")
                .gracePeriodExecutor(executor)
                .callbackExecutor(executor)
                .build();
    }

    private static long threadsNamed(String prefix) {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith(prefix))
                .count();
    }

    @Test
    void theyStartNoThreadsOfTheirOwn() {
        eventually(() -> assertThat(threadsNamed("rcu-guest")).isZero());
        List<RcuDomain> domains = Stream.generate(() -> on(pool)).limit(200).toList();

        domains.forEach(rcu -> rcu.call(() -> {}));
        domains.forEach(RcuDomain::barrier);

        assertThat(threadsNamed("rcu-guest")).isZero();
        assertThat(threadsNamed("rcu-timer")).isLessThanOrEqualTo(2);
    }

    @Tag("slow")
    @Test
    void aTaskOnTheOnlyThreadCanWaitForCallbacksWhetherOrNotOneHasRunThere() {
        try (RcuDomain rcu = on(pool)) {
            AtomicInteger ran = new AtomicInteger();
            Runnable wait = () -> {
                rcu.call(ran::incrementAndGet);
                rcu.barrier();
            };
            assertThat(pool.submit(wait)).succeedsWithin(PATIENCE);
            eventually(() -> assertThat(rcu.engine.isBusy()).isFalse());
            CompletableFuture<Thread> later = new CompletableFuture<>();
            rcu.call(() -> later.complete(Thread.currentThread()));
            assertThat(later).succeedsWithin(PATIENCE).matches(thread -> !Daemons.isOurs(thread), "is the pool's");

            assertThat(pool.submit(wait)).succeedsWithin(PATIENCE);

            assertThat(ran).hasValue(2);
        }
    }

    @Test
    void aCallbackCanJoinAStageOfAnotherDomainsFuture() throws InterruptedException {
        try (RcuDomain first = on(pool);
                RcuDomain second = on(pool)) {
            List<String> joined = new CopyOnWriteArrayList<>();

            first.call(() -> joined.add(
                    second.synchronizeAsync().thenApply(elapsed -> "stage").join()));

            assertThat(first.barrier(PATIENCE)).isTrue();
            assertThat(joined).containsExactly("stage");
        }
    }

    @Tag("slow")
    @Test
    void aTaskCanJoinAStageThatAlsoNeedsAnotherDomain() {
        try (RcuDomain first = on(pool);
                RcuDomain second = on(pool)) {
            Callable<String> both = () -> first.synchronizeAsync()
                    .thenCombine(second.synchronizeAsync(), (one, other) -> "both")
                    .join();

            assertThat(pool.submit(both)).succeedsWithin(PATIENCE).isEqualTo("both");
        }
    }

    @Tag("slow")
    @Test
    void aTaskCanWaitForACallbackThatWaitsForItsExecutorAndOtherDomainsStayThere() {
        try (RcuDomain guest = on(pool);
                RcuDomain bystander =
                        RcuDomain.builder("guest").callbackExecutor(pool).build();
                RcuDomain own = RcuDomain.create("own")) {
            guest.synchronizeAsync().join();
            CompletableFuture<Thread> unawaited = new CompletableFuture<>();
            Runnable wait = () -> {
                bystander.call(() -> unawaited.complete(Thread.currentThread()));
                own.call(() -> {
                    guest.call(() -> {});
                    guest.barrier();
                });
                own.barrier();
            };

            assertThat(pool.submit(wait)).succeedsWithin(PATIENCE);
            assertThat(unawaited).succeedsWithin(PATIENCE).matches(thread -> !Daemons.isOurs(thread), "is the pool's");
        }
    }

    @Test
    void aCallbackCanWaitForADomainThatKnowsItsExecutorByAnotherName() throws InterruptedException {
        try (RcuDomain first = on(pool);
                RcuDomain second = RcuDomain.builder("guest")
                        .callbackExecutor(task -> pool.execute(task))
                        .build()) {
            first.call(() -> {
                second.call(() -> {});
                second.barrier();
            });

            assertThat(first.barrier(PATIENCE)).isTrue();
            assertThat(second.stats().invokedCallbacks()).isOne();
        }
    }

    @Tag("slow")
    @Test
    void callbacksStayWithABusyExecutorIfTheWaiterIsAnotherPoolsThread() {
        ExecutorService other = Executors.newSingleThreadExecutor();
        Semaphore gate = new Semaphore(0);
        try (RcuDomain rcu = RcuDomain.builder("guest").callbackExecutor(pool).build()) {
            rcu.call(() -> {});
            rcu.barrier();
            pool.execute(gate::acquireUninterruptibly);
            eventually(() -> assertThat(gate.hasQueuedThreads()).isTrue());
            rcu.call(() -> {});

            assertThat(other.submit(() -> rcu.barrier(Duration.ofMillis(1500))))
                    .succeedsWithin(PATIENCE)
                    .isEqualTo(false);
        } finally {
            gate.release();
            other.shutdown();
        }
    }

    @Test
    void aTaskThatTheExecutorDroppedIsOfferedAgain() {
        AtomicBoolean full = new AtomicBoolean(true);
        Executor dropsOne = task -> {
            if (!full.getAndSet(false)) {
                pool.execute(task);
            }
        };
        try (RcuDomain rcu = on(dropsOne)) {
            CompletableFuture<Thread> ran = new CompletableFuture<>();

            rcu.call(() -> ran.complete(Thread.currentThread()));

            assertThat(ran).succeedsWithin(PATIENCE).matches(thread -> !Daemons.isOurs(thread), "is the pool's");
        }
    }

    @Test
    void aCallbackOrAnyTaskCanWaitForAnotherDomain() throws InterruptedException {
        try (RcuDomain first = on(pool);
                RcuDomain second = on(pool)) {
            List<String> steps = new CopyOnWriteArrayList<>();

            first.call(() -> {
                second.synchronize();
                second.call(() -> steps.add("second"));
                second.barrier();
                steps.add("first");
            });

            assertThat(first.barrier(PATIENCE)).isTrue();
            assertThat(steps).containsExactly("second", "first");
            assertThat(CompletableFuture.runAsync(second::synchronize, pool)).succeedsWithin(PATIENCE);
        }
    }

    @Test
    void oneThatBlocksHoldsUpNoOtherDomain() throws InterruptedException {
        Semaphore gate = new Semaphore(0);
        try (RcuDomain blocked = on(task -> {
                    gate.acquireUninterruptibly();
                    task.run();
                });
                RcuDomain other = on(pool)) {
            blocked.call(() -> {});
            eventually(() -> assertThat(gate.hasQueuedThreads()).isTrue());

            other.call(() -> {});

            assertThat(other.barrier(PATIENCE)).isTrue();
            gate.release(1000);
        }
    }

    static Stream<Executor> broken() {
        ThreadPoolExecutor shutDown = new ThreadPoolExecutor(
                1, 1, 1, TimeUnit.SECONDS, new ArrayBlockingQueue<>(1), new ThreadPoolExecutor.CallerRunsPolicy());
        shutDown.shutdown();
        Executor dropping = task -> {};
        Executor failing = task -> {
            throw new OutOfMemoryError();
        };
        return Stream.of(shutDown, dropping, failing);
    }

    @ParameterizedTest(autoCloseArguments = false)
    @MethodSource("broken")
    void closingRunsWhatIsPending(Executor executor) throws InterruptedException {
        RcuDomain rcu = on(executor);
        AtomicBoolean ran = new AtomicBoolean();
        rcu.call(() -> ran.set(true));

        assertThat(rcu.close(PATIENCE)).isTrue();

        assertThat(ran).isTrue();
    }

    @Test
    void whatComesAfterTheCloseWaitsForReadersInOrderOnOneThread() {
        Reports reports = new Reports();
        RcuDomain rcu = RcuDomain.builder("after").listener(reports).build();
        List<Integer> disposed = new CopyOnWriteArrayList<>();
        rcu.close();
        CompletableFuture<Void> elapsed;

        try (ReadSection reader = rcu.readDetached()) {
            IntStream.range(0, 50)
                    .forEach(value -> new RefCounted<>(rcu, value, same -> disposed.add(100 / same)).release());
            elapsed = rcu.synchronizeAsync();
            Domains.assertStillWaiting(elapsed);
            assertThat(threadsNamed("rcu-after")).isLessThanOrEqualTo(3);
            assertThat(disposed).isEmpty();
        }

        assertThat(elapsed).succeedsWithin(PATIENCE);
        assertThat(disposed).hasSize(49).isSortedAccordingTo(Comparator.reverseOrder());
        assertThat(reports.failures).singleElement().isInstanceOf(ArithmeticException.class);
    }
}
