package dev.rcu;

import static dev.rcu.Domains.PATIENCE;
import static dev.rcu.Domains.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An {@link Error} is thrown at random from each place where the engine allocates, starts a thread or goes deeper. */
class RecoveryTest {

    private static final int CALLBACKS = 40;

    private final AtomicBoolean failing = new AtomicBoolean(true);
    private final Set<String> places = ConcurrentHashMap.newKeySet();
    private final ExecutorService pool = Executors.newSingleThreadExecutor();

    @AfterEach
    void stop() {
        pool.shutdownNow();
    }

    private RcuDomain failingDomain(long seed, boolean supplied) {
        Random random = new Random(seed);
        RcuDomain.Builder builder = RcuDomain.builder("failing").batchLimit(3).listener(new Reports());
        if (supplied) {
            builder.gracePeriodExecutor(pool).callbackExecutor(pool);
        }
        builder.options.residents = 1;
        builder.options.failurePoint = () -> {
            if (failing.get() && random.nextInt(5) == 0) {
                Error error = random.nextBoolean() ? new OutOfMemoryError() : new StackOverflowError();
                places.add(error.getStackTrace()[1].toString());
                throw error;
            }
        };
        return builder.build();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyCallbackRunsOnceInOrderAndAfterItsReaderWithNobodyWaiting(boolean supplied) throws InterruptedException {
        List<List<Integer>> ran = new ArrayList<>();
        List<RcuDomain> domains = new ArrayList<>();
        for (int seed = 0; seed < 30; seed++) {
            RcuDomain rcu = failingDomain(seed, supplied);
            List<Integer> own = new CopyOnWriteArrayList<>();
            try (ReadSection reader = rcu.read()) {
                IntStream.range(0, CALLBACKS).forEach(number -> rcu.call(() -> runAndPerhapsFail(own, number)));
                attempt(() -> rcu.readDetached().close());
                Domains.onNewThread(() -> attempt(() -> rcu.read().close())).join();
                assertThat(own).isEmpty();
            }
            ran.add(own);
            domains.add(rcu);
        }

        List<Integer> all = IntStream.range(0, CALLBACKS).boxed().toList();
        eventually(() -> assertThat(ran).containsOnly(all));
        failing.set(false);
        for (RcuDomain rcu : domains) {
            assertThat(rcu.close(PATIENCE)).isTrue();
            assertThat(rcu.stats().activeReaders()).isZero();
            assertThat(rcu.stats().invokedCallbacks()).isEqualTo(CALLBACKS);
        }
        assertThat(places).hasSizeGreaterThanOrEqualTo(12);
    }

    @Test
    void aWaiterThatFailsLeavesTheDomainSoundAlsoWithAnEventLoop() throws InterruptedException {
        RcuDomain rcu = failingDomain(1, false);
        try (EventLoopReader loop = rcu.registerEventLoop(pool)) {
            IntStream.range(0, 200).forEach(round -> attempt(rcu::synchronizeExpedited));
            failing.set(false);

            assertThat(rcu.synchronize(PATIENCE)).isTrue();
            eventually(() -> assertThat(rcu.stats().activeReaders()).isZero());
        }
    }

    private static void runAndPerhapsFail(List<Integer> ran, int number) {
        ran.add(number);
        if (number % 7 == 0) {
            throw new IllegalStateException("cannot close");
        }
    }

    private static void attempt(Runnable work) {
        try {
            work.run();
        } catch (VirtualMachineError injected) {
            assertThat(injected.getMessage()).isNull();
        }
    }
}
