package dev.rcu;

import static dev.rcu.Domains.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CheckingTest {

    private final RcuDomain rcu = Domains.checked();

    /** Takes the next report, and checks that it leads to the methods at fault. */
    private static void assertReported(String message, String... methods) {
        Throwable misuse = NoMisuse.REPORTED.poll();
        assertThat(misuse).hasMessageContaining(message);
        Stream.of(methods).forEach(method -> assertThat(misuse).hasStackTraceContaining(method));
    }

    @Test
    void aCellReadOutsideAnySectionIsReportedAndStillAnswered() {
        assertThat(rcu.cell("value").get()).isEqualTo("value");
        assertReported("outside any section", "aCellReadOutsideAnySection");
    }

    @Test
    void aSectionOfAnotherDomainDoesNotCount() {
        try (ReadSection section = Domains.checked().read()) {
            rcu.cell("value").get();
        }
        assertReported("outside any section");
    }

    @ParameterizedTest
    @MethodSource("dev.rcu.Flavour#sound")
    void eachFlavourCountsAsASection(Flavour flavour) {
        try (Flavour.Reader reader = flavour.open(rcu)) {
            reader.rest(rcu::synchronize);
            reader.read(() -> assertThat(rcu.cell("value").get()).isEqualTo("value"));
        }
        assertThat(NoMisuse.REPORTED).isEmpty();
    }

    @Test
    void updatersMayReadUnderTheirLockAndAnybodyUnchecked() {
        ReentrantLock lock = new ReentrantLock();
        RcuCell<String> cell = rcu.cell("a", lock::isHeldByCurrentThread);
        cell.update(old -> cell.get() + cell.getLocked());
        lock.lock();
        try {
            cell.swap(cell.get() + cell.getLocked());
        } finally {
            lock.unlock();
        }
        assertThat(cell.getUnchecked()).isEqualTo("aaaa");
        assertThat(NoMisuse.REPORTED).isEmpty();

        try (ReadSection section = rcu.read()) {
            cell.getLocked();
        }
        assertReported("without the cell's update lock");
    }

    private static void closeFirst(ReadSection section) {
        section.close();
    }

    @Test
    void aNestedSectionClosedTwiceIsReportedAndTheOuterOneStaysOpen() {
        try (ReadSection outer = rcu.read()) {
            ReadSection inner = rcu.read();
            closeFirst(inner);
            assertThatIllegalStateException().isThrownBy(inner::close);
            assertThat(rcu.stats().activeReaders()).isOne();
        }
        assertReported("already closed", "closeFirst");
    }

    @Test
    void aDetachedSectionClosedTwiceIsReported() {
        ReadSection section = rcu.readDetached();
        closeFirst(section);
        section.close();
        assertReported("already closed", "closeFirst");
    }

    @Test
    void theWrongThreadIsReported() {
        try (RcuReader reader = rcu.registerReader();
                ReadSection section = reader.read();
                Actor other = new Actor("other")) {
            assertThatThrownBy(() -> other.run(section::close)).hasCauseInstanceOf(IllegalStateException.class);
            assertReported("closed by another thread", "theWrongThreadIsReported");
            assertThatThrownBy(() -> other.run(reader::read)).hasCauseInstanceOf(IllegalStateException.class);
            assertReported("used by another thread");
        }
    }

    @Test
    void aLeakedSectionIsReportedWithThePlaceThatOpenedIt() {
        rcu.readDetached();
        eventually(() -> {
            System.gc();
            assertThat(NoMisuse.REPORTED).isNotEmpty();
        });
        assertReported("leaked", "aLeakedSectionIsReported");
    }

    private void retireFirst(AutoCloseable resource) {
        rcu.retire(resource);
    }

    @Test
    void anObjectRetiredTwiceIsReportedAndClosedOnce() {
        AtomicInteger closed = new AtomicInteger();
        AutoCloseable resource = closed::incrementAndGet;
        retireFirst(resource);
        rcu.barrier();
        rcu.retire(resource);
        rcu.barrier();

        assertReported("retired twice", "retireFirst");
        assertThat(closed).hasValue(1);
    }

    @Test
    void offByDefaultItAddsNoObject() {
        RcuDomain plain = RcuDomain.create("plain");
        try (ReadSection outer = plain.read();
                ReadSection inner = plain.read()) {
            assertThat(inner).isSameAs(outer);
            assertThat(plain.cell("value")).isExactlyInstanceOf(RcuCell.class);
        }
    }
}
