package dev.rcu;

import static dev.rcu.History.Kind.ENTER;
import static dev.rcu.History.Kind.EXIT;
import static dev.rcu.History.Kind.RECLAIM;
import static dev.rcu.History.Kind.REMOVE;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class HistoryTest {

    @ParameterizedTest
    @MethodSource("dev.rcu.Flavour#sound")
    void aRecordedRunOverTwoDomainsKeepsTheRule(Flavour flavour) {
        History history = record(flavour);

        assertThat(history.count(RECLAIM)).isEqualTo(300);
        assertThat(history.count(ENTER)).isPositive();
        assertThat(history.violations()).isEmpty();
    }

    @Test
    void theBrokenFlavourDoesNot() {
        assertThat(record(Flavour.BROKEN).violations()).isNotEmpty();
    }

    private static History record(Flavour flavour) {
        History history = new History();
        List<RcuDomain> domains = List.of(Domains.checked(), Domains.checked());
        AtomicBoolean stop = new AtomicBoolean();
        CountDownLatch started = new CountDownLatch(4);
        List<CompletableFuture<Void>> readers = IntStream.range(0, 4)
                .mapToObj(id -> Domains.onNewThread(() -> {
                    RcuDomain rcu = domains.get(id % 2);
                    try (Flavour.Reader reader = flavour.open(rcu)) {
                        while (!stop.get()) {
                            reader.read(() -> {
                                history.add(ENTER, rcu, id);
                                started.countDown();
                                LockSupport.parkNanos(300_000);
                                history.add(EXIT, rcu, id);
                            });
                        }
                    }
                }))
                .toList();
        Domains.eventually(() -> assertThat(started.getCount()).isZero());
        Random random = new Random(5);
        for (int i = 0; i < 300; i++) {
            int element = i;
            RcuDomain rcu = domains.get(random.nextInt(2));
            Runnable reclaim = () -> history.add(RECLAIM, rcu, element);
            history.add(REMOVE, rcu, element);
            if (random.nextBoolean()) {
                rcu.call(reclaim);
            } else {
                Wait.any(random).on(rcu);
                reclaim.run();
            }
        }
        domains.forEach(RcuDomain::barrier);
        stop.set(true);
        readers.forEach(CompletableFuture::join);
        return history;
    }

    @Test
    void theCheckerCountsNestingAndIgnoresOtherInstances() {
        History history = new History()
                .add(ENTER, "a", "thread")
                .add(ENTER, "a", "thread")
                .add(REMOVE, "a", "too early")
                .add(REMOVE, "a", "in time")
                .add(REMOVE, "b", "elsewhere")
                .add(EXIT, "a", "thread")
                .add(RECLAIM, "a", "too early")
                .add(RECLAIM, "b", "elsewhere")
                .add(EXIT, "a", "thread")
                .add(ENTER, "a", "thread")
                .add(RECLAIM, "a", "in time");

        assertThat(history.violations()).containsExactly("too early under thread");
    }
}
