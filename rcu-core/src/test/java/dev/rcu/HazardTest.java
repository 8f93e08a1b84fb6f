package dev.rcu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The hazard-pointer rule: a version is free once each reader has been seen not to hold it. */
class HazardTest {

    private final RcuDomain rcu = Domains.checked();

    @AfterEach
    void close() {
        rcu.close();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSectionHoldsEveryVersionUntilItIsConfinedAndThenOnlyItsOwn(boolean detached) {
        for (long version = 1; version <= 2; version++) {
            try (ReadSection section = detached ? rcu.readDetached() : rcu.read()) {
                assertThat(rcu.readersOf(7)).isOne();

                rcu.confine(section, version);

                assertThat(rcu.readersOf(7)).isZero();
                assertThat(rcu.readersOf(version)).isOne();
            }
            assertThat(rcu.readersOf(version)).isZero();
        }
    }

    @Test
    void aNestedSectionCannotPromiseForTheOneAroundIt() {
        try (ReadSection outer = rcu.read()) {
            try (ReadSection inner = rcu.read()) {
                rcu.confine(inner, 2);
                assertThat(rcu.readersOf(1)).isOne();
            }
            assertThat(rcu.readersOf(1)).isOne();
        }
    }

    @Test
    void aWrappedTaskThatRunsInsideAConfinedSectionMayUseAnyVersion() {
        int[] during = {0};
        try (ReadSection outer = rcu.read()) {
            rcu.confine(outer, 1);

            rcu.wrap(Runnable::run).execute(() -> during[0] = rcu.readersOf(2));

            assertThat(during[0]).isOne();
            assertThat(rcu.readersOf(2)).isZero();
        }
    }

    @Test
    void anEventLoopMayUseAnyVersion() {
        ExecutorService loop = Executors.newSingleThreadExecutor();
        try (EventLoopReader reader = rcu.registerEventLoop(loop)) {
            assertThat(rcu.readersOf(1)).isOne();
        } finally {
            loop.shutdown();
        }
        assertThat(rcu.readersOf(1)).isZero();
    }

    @Test
    void aPromiseCannotBeMadeForAnotherDomainsSection() {
        try (RcuDomain other = RcuDomain.create("other");
                ReadSection section = rcu.read()) {
            assertThatIllegalArgumentException().isThrownBy(() -> other.confine(section, 1));
            assertThat(rcu.readersOf(2)).isOne();
        }
    }

    @Test
    void aPromiseCannotBeChangedOrMadeTooLate() {
        ReadSection section = rcu.readDetached();
        rcu.confine(section, 1);
        assertThatIllegalStateException().isThrownBy(() -> rcu.confine(section, 2));
        section.close();

        try (ReadSection next = rcu.readDetached()) {
            assertThatIllegalStateException().isThrownBy(() -> rcu.confine(section, 2));
            assertThat(rcu.readersOf(1)).isOne();
        }
    }

    @Test
    void versionsAreFreedPastAStuckReaderAndNeverUnderABusyOne() {
        RcuCell<Version> cell = rcu.cell(new Version(1));
        AtomicBoolean stop = new AtomicBoolean();
        try (ReadSection stuck = rcu.readDetached()) {
            rcu.confine(stuck, 0);
            CompletableFuture<Void> reader = Domains.onNewThread(() -> {
                while (!stop.get()) {
                    try (ReadSection section = rcu.read()) {
                        Version version = cell.get();
                        Thread.yield();
                        rcu.confine(section, version.number);
                        Thread.yield();
                        assertThat(version.freed).isFalse();
                    }
                }
            });
            for (int next = 2; next < 2_000 && !reader.isDone(); next++) {
                Version old = cell.swap(new Version(next));
                while (rcu.readersOf(old.number) > 0) {
                    Thread.yield();
                }
                old.freed = true;
            }
            stop.set(true);
            reader.join();
        }
    }

    private static final class Version {
        final long number;
        boolean freed;

        Version(long number) {
            this.number = number;
        }
    }
}
