package dev.rcu;

import static dev.rcu.Domains.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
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
    void anObjectRetiredTwiceIsReportedAndClosedOnceButOneThatIsUsedAgainIsClosedAgain() {
        AtomicInteger closed = new AtomicInteger();
        AutoCloseable resource = closed::incrementAndGet;
        try (ReadSection reader = rcu.read()) {
            retireFirst(resource);
            rcu.retire(resource);
        }
        rcu.barrier();

        assertReported("retired twice", "retireFirst");
        assertThat(closed).hasValue(1);

        rcu.retire(resource);
        rcu.barrier();
        assertThat(closed).hasValue(2);
    }

    @Test
    void aWalkThatOutlivesItsSectionIsReportedOnce() {
        RcuHashMap<String, String> map = new RcuHashMap<>(rcu, value -> {});
        RcuList<String> list = new RcuList<>(rcu, value -> {});
        for (String element : List.of("a", "b", "c")) {
            map.put(element, element);
            list.addLast(element);
        }

        for (Iterable<?> collection : List.of(list, map.values(), map.entrySet())) {
            Iterator<?> walk;
            try (ReadSection section = rcu.read()) {
                walk = collection.iterator();
                walk.next();
            }
            assertThat(NoMisuse.REPORTED).isEmpty();

            walk.forEachRemaining(element -> {});

            assertThat(NoMisuse.REPORTED).hasSize(1);
            NoMisuse.REPORTED.clear();
        }
    }

    @Test
    void aWalkThatGoesOnInALaterSectionIsReportedOnceAGracePeriodHasPassed() {
        RcuHashMap<String, String> map = new RcuHashMap<>(rcu, value -> {});
        RcuList<String> list = new RcuList<>(rcu, value -> {});
        map.put("key", "value");
        list.addLast("value");

        for (Iterable<?> collection : List.of(list, map.values(), map.entrySet())) {
            Iterator<?> walk;
            try (ReadSection section = rcu.read()) {
                walk = collection.iterator();
            }
            rcu.synchronizeExpedited();
            try (ReadSection later = rcu.read()) {
                walk.next();
            }
            assertReported("an iterator that has outlived its section");
        }
    }

    @Test
    void aViewThatGivesOutNoValueNeedsNoSection() {
        RcuHashMap<String, String> map = new RcuHashMap<>(rcu, value -> {});
        List.of("a", "b", "c", "d", "e", "f").forEach(key -> map.put(key, key));

        assertThat(List.of(
                        map.values().contains("a"),
                        map.values().remove("a"),
                        map.values().removeAll(List.of("b")),
                        map.values().retainAll(List.of("d", "e", "f")),
                        map.entrySet().retainAll(List.of(Map.entry("e", "e"), Map.entry("f", "f"))),
                        map.entrySet().removeAll(List.of(Map.entry("e", "e"), Map.entry("f", "other")))))
                .containsOnly(true);

        assertThat(map.keySet()).containsExactly("f");
        assertThat(NoMisuse.REPORTED).isEmpty();
    }

    @Test
    void theFirstTaskAfterALoopsRegistrationMayRead() {
        ExecutorService loop = Executors.newSingleThreadExecutor();
        try {
            for (int round = 0; round < 20; round++) {
                try (EventLoopReader reader = rcu.registerEventLoop(loop)) {
                    assertThat(loop.submit(rcu::isReading))
                            .succeedsWithin(Domains.PATIENCE)
                            .isEqualTo(true);
                }
            }
        } finally {
            loop.shutdown();
        }
    }

    @Test
    void theCollectionsAndTheUsersOwnAreCheckedAsCellsAre() {
        RcuHashMap<String, String> map = new RcuHashMap<>(rcu, value -> {});
        RcuList<String> list = new RcuList<>(rcu, value -> {});
        RcuArray<String> array = new RcuArray<>(rcu, 1, value -> {});
        map.computeIfAbsent("key", key -> "was " + map.get(key));
        RcuList.Entry<String> entry = list.addLast("value");
        List<Supplier<Object>> reads = List.of(
                () -> map.get("key"),
                () -> map.values().iterator(),
                () -> map.entrySet().iterator(),
                list::iterator,
                () -> list.find(String::isEmpty),
                () -> entry.following().iterator(),
                () -> array.get(0));

        try (ReadSection section = rcu.read()) {
            assertThat(reads.stream().map(Supplier::get)).hasSameSizeAs(reads);
            rcu.checkReading("My table");
            assertThat(rcu.isReading()).isTrue();
        }
        assertThat(NoMisuse.REPORTED).isEmpty();

        for (Supplier<Object> read : reads) {
            Object unused = read.get();
            assertReported("was read outside any section");
        }
        rcu.checkReading("My table");
        assertReported("My table was read outside any section");
        assertThat(rcu.isReading()).isFalse();
    }

    @Test
    void emptyingAMapIsNoRead() {
        RcuHashMap<String, String> map = new RcuHashMap<>(rcu, value -> {});
        for (Runnable empty : List.<Runnable>of(map::clear, map.values()::clear, map.entrySet()::clear)) {
            map.put("key", "value");
            empty.run();
            assertThat(map.containsKey("key")).isFalse();
        }
        assertThat(NoMisuse.REPORTED).isEmpty();
    }

    @Test
    void aDetachedSectionCountsForItsOpenerAndTheThreadThatItsLabelNames() {
        AtomicReference<Thread> holder = new AtomicReference<>();
        ReaderLabel label = new ReaderLabel() {
            @Override
            public String describe() {
                return "request";
            }

            @Override
            public Thread thread() {
                return holder.get();
            }
        };
        RcuCell<String> cell = rcu.cell("value");
        try (ReadSection section = rcu.readDetached(label);
                Actor other = new Actor("other")) {
            cell.get();
            other.run(cell::get);
            assertReported("outside any section");

            other.run(() -> holder.set(Thread.currentThread()));
            other.run(cell::get);
        }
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
