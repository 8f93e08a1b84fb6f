package dev.rcu;

import static dev.rcu.Domains.A_WHILE;
import static dev.rcu.Domains.PATIENCE;
import static dev.rcu.Domains.assertStillWaiting;
import static dev.rcu.Domains.eventually;
import static dev.rcu.Domains.onNewThread;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class FlavourTest {

    private final Reports reports = new Reports();
    private final RcuDomain rcu = Domains.with(options -> options.listener = reports);
    private final CompletableFuture<Void> entered = new CompletableFuture<>();
    private final CompletableFuture<Void> release = new CompletableFuture<>();

    private void block() {
        entered.complete(null);
        release.join();
    }

    @AfterEach
    void releaseAll() {
        release.complete(null);
    }

    @ParameterizedTest
    @MethodSource("dev.rcu.Flavour#sound")
    void aCallbackWaitsForAReaderAndAStallReportShowsIt(Flavour flavour) {
        CompletableFuture<Void> reading = onNewThread(() -> {
            try (Flavour.Reader reader = flavour.open(rcu)) {
                reader.read(this::block);
            }
        });
        entered.join();
        CompletableFuture<Void> elapsed = rcu.synchronizeAsync();
        assertStillWaiting(elapsed);
        rcu.setStallTimeout(Duration.ofMillis(1));
        eventually(() -> assertThat(rcu.stalls()).anyMatch(stall -> stall.kind() == Stall.Kind.READER));

        release.complete(null);
        assertThat(CompletableFuture.allOf(reading, elapsed)).succeedsWithin(PATIENCE);
    }

    @ParameterizedTest
    @MethodSource("dev.rcu.Flavour#sound")
    void aRestingReaderHoldsNothingUp(Flavour flavour) throws InterruptedException {
        CompletableFuture<Void> resting = onNewThread(() -> {
            try (Flavour.Reader reader = flavour.open(rcu)) {
                reader.read(() -> {});
                reader.rest(this::block);
            }
        });
        entered.join();

        assertThat(rcu.synchronize(PATIENCE)).isTrue();
        assertThat(resting).isNotDone();
    }

    @ParameterizedTest
    @EnumSource(names = {"TREE", "REGISTERED", "QSBR", "TASKS", "TASKS_RUDE"})
    void aReaderThatWaitsForItselfIsToldAtOnce(Flavour flavour) {
        try (Flavour.Reader reader = flavour.open(rcu)) {
            // An event loop's thread is known from its first marker on.
            reader.rest(rcu::synchronize);

            assertThatThrownBy(() -> reader.read(rcu::synchronize)).hasMessageContaining("inside a read section");
        }
    }

    @Test
    void aQsbrReaderHoldsUpEachGracePeriodUntilItsNextQuiescentState() {
        try (QsbrReader reader = rcu.registerQsbr()) {
            for (int round = 0; round < 2; round++) {
                CompletableFuture<Void> elapsed = rcu.synchronizeAsync();
                Domains.awaitGracePeriodStart(rcu);
                assertStillWaiting(elapsed);
                reader.quiescentState();
                assertThat(elapsed).succeedsWithin(PATIENCE);
            }
            reader.offline();
            reader.quiescentState();
            assertThat(rcu.stats().activeReaders()).isZero();
        }
    }

    @Test
    void registeredThreadsThatDieAreReportedOnlyIfReadingAndThenForgotten() throws InterruptedException {
        for (int i = 0; i < 200; i++) {
            Thread thread = new Thread(i == 0 ? rcu::registerQsbr : rcu::registerReader, "gone-" + i);
            thread.start();
            thread.join();
        }
        assertThat(rcu.synchronize(PATIENCE)).isTrue();
        eventually(() -> assertThat(reports.deaths).containsExactly("gone-0"));

        rcu.registerReader().close();
        assertThat(rcu.engine.readers.registry.all()).hasSize(1);
    }

    @Test
    void aClosedRegistrationCannotRead() {
        RcuReader reader = rcu.registerReader();
        try (ReadSection section = reader.read()) {
            assertThatIllegalStateException().isThrownBy(reader::close);
        }
        reader.close();
        QsbrReader qsbr = rcu.registerQsbr();
        qsbr.close();

        assertThatIllegalStateException().isThrownBy(reader::read).withMessageContaining("closed");
        assertThatIllegalStateException().isThrownBy(qsbr::online).withMessageContaining("closed");
    }

    @Test
    void aQueuedTaskHoldsNothingUp() throws InterruptedException {
        Queue<Runnable> queue = new ArrayDeque<>();
        rcu.wrap(queue::add).execute(this::block);

        assertThat(rcu.synchronize(PATIENCE)).isTrue();
        assertThat(queue).hasSize(1);
    }

    @Test
    void aMarkerThatAFullLoopHandsBackDoesNotCount() throws InterruptedException {
        ExecutorService loop = new ThreadPoolExecutor(
                1, 1, 0, TimeUnit.SECONDS, new SynchronousQueue<>(), new ThreadPoolExecutor.CallerRunsPolicy());
        loop.execute(this::block);
        entered.join();
        try (EventLoopReader reader = rcu.registerEventLoop(loop)) {
            assertThat(rcu.synchronize(A_WHILE)).isFalse();
            release.complete(null);
            assertThat(rcu.synchronize(PATIENCE)).isTrue();
        }
        loop.shutdown();
    }

    @Test
    void aLoopThatDropsItsMarkerIsWaitedForUntilItHasTerminated() {
        ExecutorService loop = Executors.newSingleThreadExecutor();
        try (EventLoopReader reader = rcu.registerEventLoop(loop)) {
            loop.execute(this::block);
            entered.join();
            CompletableFuture<Void> elapsed = rcu.synchronizeAsync();
            assertStillWaiting(elapsed);
            loop.shutdownNow();
            assertStillWaiting(elapsed);

            release.complete(null);
            assertThat(elapsed).succeedsWithin(PATIENCE);
        }
    }
}
