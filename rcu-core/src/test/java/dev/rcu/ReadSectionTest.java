package dev.rcu;

import static dev.rcu.Domains.A_WHILE;
import static dev.rcu.Domains.PATIENCE;
import static dev.rcu.Domains.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Each promise holds for a thread with a slot of its own, and for one that has to borrow. */
@ParameterizedClass(name = "crowded = {0}")
@ValueSource(booleans = {false, true})
class ReadSectionTest {

    private final Reports reports = new Reports();
    private final Actor resident = new Actor("resident");
    private final RcuDomain rcu;

    ReadSectionTest(boolean crowded) {
        rcu = Domains.with(options -> {
            options.listener = reports;
            // The unchecked paths; CheckingTest has the others.
            options.checking = false;
            options.residents = crowded ? 1 : Readers.DEFAULT_RESIDENTS;
        });
        resident.enter(rcu).leave();
    }

    @AfterEach
    void close() throws InterruptedException {
        resident.close();
        assertThat(rcu.close(PATIENCE)).isTrue();
    }

    @Test
    void onlyTheOutermostCloseEndsANestedSection() throws InterruptedException {
        try (Actor reader = Actor.reading(rcu).enter(rcu).enter(rcu)) {
            reader.leave();
            reader.leave();
            assertThat(rcu.stats().activeReaders()).isOne();
            assertThat(rcu.synchronize(A_WHILE)).isFalse();

            reader.leave();
            assertThat(rcu.synchronize(PATIENCE)).isTrue();
        }
    }

    @Test
    void anotherThreadCannotCloseASection() throws InterruptedException {
        try (ReadSection section = rcu.read();
                Actor other = new Actor("other")) {
            assertThatThrownBy(() -> other.run(section::close)).hasMessageContaining("readDetached()");
            assertThat(rcu.stats().activeReaders()).isOne();
        }
    }

    @Test
    void closingTwiceIsRefusedAndOpensNothing() {
        ReadSection section = rcu.read();
        section.close();

        assertThatIllegalStateException().isThrownBy(section::close).withMessageContaining("already closed");
        assertThat(rcu.stats().activeReaders()).isZero();
    }

    @Test
    void everyWaitInsideASectionThrowsAtOnce() {
        List<ThrowingCallable> waits = List.of(
                rcu::synchronize,
                () -> rcu.synchronize(PATIENCE),
                rcu::synchronizeExpedited,
                rcu::barrier,
                () -> rcu.barrier(PATIENCE),
                rcu::close);
        try (ReadSection section = rcu.read()) {
            waits.forEach(wait ->
                    assertThatIllegalStateException().isThrownBy(wait).withMessageContaining("inside a read section"));
        }
    }

    @Test
    void aSectionOfOneDomainDoesNotDelayAnother() throws InterruptedException {
        try (RcuDomain other = RcuDomain.create("other");
                ReadSection section = rcu.read()) {
            assertThat(other.synchronize(PATIENCE)).isTrue();
        }
    }

    @Test
    void anyThreadMayCloseADetachedSection() throws InterruptedException {
        ReadSection section = rcu.readDetached();
        assertThat(rcu.synchronize(A_WHILE)).isFalse();

        Domains.onNewThread(section::close).join();
        assertThat(rcu.synchronize(PATIENCE)).isTrue();
    }

    @Test
    void aSecondCloseOfADetachedSectionSparesTheSlotsNextUser() throws InterruptedException {
        ReadSection first = rcu.readDetached();
        first.close();
        try (ReadSection second = rcu.readDetached()) {
            first.close();
            assertThat(rcu.synchronize(A_WHILE)).isFalse();
        }
    }

    @Test
    void aGracePeriodWaitsForTheLastOfManyDetachedSections() throws InterruptedException {
        List<ReadSection> sections =
                new ArrayList<>(Stream.generate(rcu::readDetached).limit(20_000).toList());
        CompletableFuture<Void> elapsed = rcu.synchronizeAsync();
        Domains.awaitGracePeriodStart(rcu);
        assertThat(rcu.stats().activeReaders()).isEqualTo(20_000);

        ReadSection last = sections.remove(12_345);
        sections.forEach(ReadSection::close);
        Domains.assertStillWaiting(elapsed);
        last.close();
        assertThat(elapsed).succeedsWithin(PATIENCE);
    }

    @Test
    void aThreadThatDiesInsideASectionIsReportedAndNoLongerWaitedFor() throws InterruptedException {
        Thread careless = new Thread(
                () -> {
                    rcu.read();
                    rcu.read();
                },
                "careless");
        careless.start();
        careless.join();

        assertThat(rcu.synchronize(PATIENCE)).isTrue();
        eventually(() -> assertThat(reports.deaths).containsExactly("careless"));
        assertThat(rcu.stats().activeReaders()).isZero();
    }

    @Test
    void aDeadThreadCanBeCollected() throws InterruptedException {
        Thread thread = new Thread(() -> rcu.read().close());
        thread.start();
        thread.join();
        WeakReference<Thread> reference = new WeakReference<>(thread);
        thread = null;

        eventually(() -> {
            System.gc();
            assertThat(reference.refersTo(null)).isTrue();
        });
    }

    @Test
    @Tag("jdk25")
    void aGracePeriodWaitsForBlockedVirtualThreads() throws Exception {
        int count = 10_000;
        CountDownLatch entered = new CountDownLatch(count);
        CompletableFuture<Void> release = new CompletableFuture<>();
        ExecutorService virtual = (ExecutorService)
                Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
        for (int i = 0; i < count; i++) {
            virtual.execute(() -> {
                try (ReadSection outer = rcu.read();
                        ReadSection inner = rcu.read()) {
                    entered.countDown();
                    release.join();
                }
            });
        }
        entered.await();
        assertThat(rcu.stats().activeReaders()).isEqualTo(count);
        assertThat(rcu.synchronize(A_WHILE)).isFalse();

        release.complete(null);
        assertThat(rcu.synchronize(PATIENCE)).isTrue();
        assertThat(reports.deaths).isEmpty();
        virtual.shutdown();
    }
}
