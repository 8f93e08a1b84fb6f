package dev.rcu;

import static dev.rcu.Domains.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What a domain gives back. */
class RetentionTest {

    private final RcuDomain rcu = RcuDomain.create("retention");

    @AfterEach
    void close() {
        rcu.close();
    }

    private static void assertCollected(WeakReference<?> reference, Runnable meanwhile) {
        eventually(() -> {
            meanwhile.run();
            System.gc();
            assertThat(reference.get()).isNull();
        });
    }

    @Test
    void thePoolShrinksAfterABurstAndStillWaitsForTheSectionsThatOutlastIt() {
        List<ReadSection> burst =
                Stream.generate(rcu::readDetached).limit(20_000).toList();
        ReadSection survivor = burst.get(12_345);
        burst.stream().filter(section -> !section.equals(survivor)).forEach(ReadSection::close);
        SlotPool pool = rcu.engine.readers.pool;
        assertThat(pool.size()).isGreaterThan(20_000);

        pool.trim(1);

        assertThat(pool.size()).isOne();
        CompletableFuture<Void> elapsed = rcu.synchronizeAsync();
        Domains.assertStillWaiting(elapsed);
        survivor.close();
        assertThat(elapsed).succeedsWithin(Domains.PATIENCE);
    }

    @Test
    void gracePeriodsShrinkItUnderReadersWithoutLosingOne() {
        AtomicBoolean stop = new AtomicBoolean();
        AtomicInteger unseen = new AtomicInteger();
        CompletableFuture<Void> reader = Domains.onNewThread(() -> {
            while (!stop.get()) {
                try (ReadSection section = rcu.readDetached()) {
                    rcu.confine(section, 7);
                    unseen.addAndGet(rcu.readersOf(7) == 0 ? 1 : 0);
                }
            }
        });

        for (int round = 0; round < 50; round++) {
            Stream.generate(rcu::readDetached).limit(5000).toList().forEach(ReadSection::close);
            IntStream.range(0, 2).forEach(scan -> rcu.synchronizeExpedited());
            assertThat(rcu.engine.readers.pool.size()).isLessThan(5000);
        }

        stop.set(true);
        reader.join();
        assertThat(unseen).hasValue(0);
    }

    @Test
    void aRemovedEntryThatIsKeptKeepsNoOther() {
        RcuList<Object> list = new RcuList<>(rcu, element -> {});
        RcuList.Entry<Object> kept = list.addLast(new Object());
        WeakReference<Object> later =
                new WeakReference<>(list.addLast(new Object()).value());

        kept.remove();
        list.removeIf(element -> true);
        rcu.barrier();

        assertCollected(later, () -> {});
        assertThat(kept.isRemoved()).isTrue();
    }

    @Test
    void aReplacedEntryThatIsKeptKeepsNoOther() {
        RcuList<Object> list = new RcuList<>(rcu, element -> {});
        RcuList.Entry<Object> kept = list.addLast(new Object());
        WeakReference<Object> later =
                new WeakReference<>(list.addLast(new Object()).value());

        WeakReference<Object> replacement =
                new WeakReference<>(kept.replace(new Object()).value());
        list.removeIf(element -> true);
        rcu.barrier();

        assertCollected(later, () -> {});
        assertCollected(replacement, () -> {});
        assertThat(kept.isRemoved()).isTrue();
    }

    @Test
    void aPlugInWhoseCallStartedTheThreadsCanBeUnloadedWhileTheyRun() throws Exception {
        assertCollected(loadAndUse(rcu::call), () -> rcu.call(() -> {}));
    }

    @Test
    void aPlugInThatHasStalledCanBeUnloadedWhileTheReportIsKept() throws Exception {
        try (RcuDomain stalled = RcuDomain.builder("retention")
                .stallTimeout(Duration.ofMillis(1))
                .listener(new Reports())
                .build()) {
            WeakReference<ClassLoader> loader = loadAndUse(task -> {
                try (ReadSection section = stalled.read()) {
                    stalled.call(task);
                    eventually(() -> assertThat(stalled.stalls().toString()).contains(PlugIn.class.getName()));
                }
            });
            stalled.barrier();

            assertCollected(loader, () -> {});
            assertThat(stalled.stalls().toString()).contains(PlugIn.class.getName());
        }
    }

    @SuppressWarnings("unchecked")
    private WeakReference<ClassLoader> loadAndUse(Executor callbacks) throws Exception {
        URL[] code = {PlugIn.class.getProtectionDomain().getCodeSource().getLocation()};
        try (URLClassLoader loader = new URLClassLoader(code, null)) {
            Class<?> type = loader.loadClass(PlugIn.class.getName());
            ((Consumer<Executor>) type.getConstructor().newInstance()).accept(callbacks);
            rcu.barrier();
            return new WeakReference<>(loader);
        }
    }

    public static final class PlugIn implements Consumer<Executor> {
        @Override
        public void accept(Executor callbacks) {
            callbacks.execute(Thread::onSpinWait);
        }
    }
}
