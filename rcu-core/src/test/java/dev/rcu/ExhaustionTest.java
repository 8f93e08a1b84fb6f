package dev.rcu;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A real stack overflow at each depth in turn, and a real full heap. Where an overflow strikes depends on what has been
 * compiled, so each way of running gets a new JVM.
 */
class ExhaustionTest {

    private static final List<String> ONLY_OURS_COMPILED = List.of(
            "-Xmx16m",
            "-XX:+UseSerialGC",
            "-Xbatch",
            "-XX:-TieredCompilation",
            "-XX:CompileThresholdScaling=0.001",
            "-XX:CompileCommand=quiet",
            "-XX:CompileCommand=compileonly,dev.rcu.*::*");

    @ParameterizedTest
    @ValueSource(strings = {"-Xint", "-Xmixed"})
    void noSectionStaysOpenAndExactlyTheAcceptedCallbacksRun(String mode) throws IOException, InterruptedException {
        assertThat(ChildJvm.run(List.of(mode, "-Xmx16m", "-XX:+UseSerialGC"), Child.class))
                .isEmpty();
    }

    /** Compiled code takes little stack, so the overflow then comes in what follows the opening of the slot. */
    @Tag("slow")
    @ParameterizedTest
    @ValueSource(strings = {"GpSequence::get", "Slot::setOwner Slot::leave DetachedSection::<init>"})
    void noSectionStaysOpenIfOnlyTheLastStepsOfAReadAreInterpreted(String methods)
            throws IOException, InterruptedException {
        List<String> options = new ArrayList<>(ONLY_OURS_COMPILED);
        for (String method : Pattern.compile(" ").splitAsStream(methods).toList()) {
            options.add("-XX:CompileCommand=exclude,dev.rcu." + method);
        }

        assertThat(ChildJvm.run(options, Child.class, "reads")).isEmpty();
    }

    /** The worst case for {@link HeadroomLock}: its probe is compiled, and the JDK's lock is not. */
    @Tag("slow")
    @Test
    void noWaitOrUpdateLeavesALockHeld() throws IOException, InterruptedException {
        assertThat(ChildJvm.run(ONLY_OURS_COMPILED, Child.class, "locks")).isEmpty();
    }

    private enum Way {
        RESIDENT,
        VISITOR,
        REGISTERED,
        DETACHED;

        Supplier<ReadSection> of(RcuDomain rcu) {
            return switch (this) {
                case RESIDENT, VISITOR -> rcu::read;
                case REGISTERED -> rcu.registerReader()::read;
                case DETACHED -> rcu::readDetached;
            };
        }
    }

    /** Prints what went wrong. */
    static final class Child {

        private static final int ROUNDS = 10;
        private static final Duration PATIENCE = Duration.ofSeconds(10);

        @SuppressWarnings("UnusedVariable") // it keeps the heap full
        private static Object[] ballast;

        private Child() {}

        public static void main(String[] arguments) throws InterruptedException {
            if (List.of(arguments).contains("locks")) {
                overflowLocks();
                return;
            }
            List<RcuDomain> domains = new ArrayList<>();
            List<ReadSection> sections = new ArrayList<>();
            for (boolean checking : List.of(false, true)) {
                for (Way way : Way.values()) {
                    RcuDomain rcu = domainFor(way, checking);
                    onASmallStack(() -> overflowReads(rcu, way));
                    domains.add(rcu);
                    sections.add(way.of(rcu).get());
                }
            }
            if (List.of(arguments).contains("reads")) {
                return;
            }
            try (RcuDomain firstUse = RcuDomain.create("first")) {
                firstUse.call(() -> {});
            }
            for (int round = 0; round < ROUNDS; round++) {
                // A first call finds its domain idle, and the others find it at work.
                overflowCalls(RcuDomain.create("deep"), round % 2 == 0 ? 1 : 25);
                overflowRetirement(RcuDomain.builder("checked").checking(true).build());
            }
            closeOnAFullHeap(sections.toArray(ReadSection[]::new));
            for (RcuDomain rcu : domains) {
                expect(rcu.stats().activeReaders() == 0, rcu.name() + " is open after a close on a full heap");
            }
        }

        private static RcuDomain domainFor(Way way, boolean checking) {
            RcuDomain.Builder builder =
                    RcuDomain.builder(way + (checking ? "-checked" : "")).checking(checking);
            builder.options.residents = 1;
            RcuDomain rcu = builder.build();
            if (way == Way.VISITOR) {
                rcu.read().close();
            }
            return rcu;
        }

        private static void overflowReads(RcuDomain rcu, Way way) {
            Supplier<ReadSection> read = way.of(rcu);
            // A class whose first use overflows is broken for good.
            ReadSection[] opened = {read.get()};
            opened[0].close();
            for (int round = 0; round < ROUNDS; round++) {
                onTheWayBack(() -> opened[0] = read.get());
                opened[0].close();
                expect(rcu.stats().activeReaders() == 0, rcu.name() + " is open after a failed read");
            }
        }

        /** Nobody waits on the domain until the callbacks have run, since a wait would set it going. */
        private static void overflowCalls(RcuDomain rcu, int calls) throws InterruptedException {
            Semaphore ran = new Semaphore(0);
            Runnable callback = ran::release;
            Runnable call = () -> rcu.call(callback);
            onASmallStack(() -> IntStream.range(0, calls).forEach(each -> onTheWayBack(call)));
            if (!ran.tryAcquire(calls, PATIENCE.toSeconds(), TimeUnit.SECONDS) || !rcu.close(PATIENCE)) {
                throw new AssertionError("An accepted callback did not run");
            }
            expect(ran.availablePermits() == 0, "a callback ran although its call had thrown");
        }

        private static void overflowRetirement(RcuDomain rcu) throws InterruptedException {
            Semaphore closed = new Semaphore(0);
            AutoCloseable resource = closed::release;
            rcu.retire(() -> {});
            onASmallStack(() -> onTheWayBack(() -> rcu.retire(resource)));
            expect(rcu.close(PATIENCE) && closed.availablePermits() == 1, "a retried retirement was not closed once");
        }

        private static void overflowLocks() throws InterruptedException {
            RcuDomain rcu = RcuDomain.create("locks");
            RcuCell<Object> cell = rcu.cell(new Object());
            RcuHashMap<String, Object> map = new RcuHashMap<>(rcu, value -> {});
            RcuList<String> list = new RcuList<>(rcu, value -> {});
            RcuArray<Object> array = new RcuArray<>(rcu, 1, value -> {});
            Runnable barrier = () -> {
                rcu.call(() -> {});
                rcu.barrier();
            };
            List<Runnable> operations = List.of(
                    rcu::synchronize,
                    rcu::synchronizeExpedited,
                    barrier,
                    rcu::stalls,
                    () -> cell.swap(new Object()),
                    () -> map.put("key", new Object()),
                    () -> list.addLast("element").remove(),
                    () -> array.set(0, new Object()));
            for (Runnable operation : operations) {
                operation.run();
                for (int round = 0; round < 3; round++) {
                    onASmallStack(() -> onTheWayBack(operation));
                }
            }
            onASmallStack(() -> operations.forEach(Runnable::run));
        }

        private static void closeOnAFullHeap(ReadSection[] sections) {
            for (int size = 1 << 16; size > 0; size /= 4) {
                try {
                    while (true) {
                        Object[] more = new Object[size];
                        more[0] = ballast;
                        ballast = more;
                    }
                } catch (OutOfMemoryError full) {
                    // On with smaller pieces.
                }
            }
            for (ReadSection section : sections) {
                section.close();
            }
            ballast = null;
        }

        private static void onASmallStack(Runnable work) throws InterruptedException {
            Thread thread = new Thread(null, work, "deep", 256 * 1024);
            thread.setDaemon(true);
            thread.start();
            thread.join(3 * PATIENCE.toMillis());
            if (thread.isAlive()) {
                throw new AssertionError("A thread hangs after an overflow");
            }
        }

        /** Goes down to the end of the stack, and tries {@code work} at each depth on the way up until it succeeds. */
        private static void onTheWayBack(Runnable work) {
            try {
                descend(work);
            } catch (StackOverflowError full) {
                work.run();
            }
        }

        private static void descend(Runnable work) {
            onTheWayBack(work);
        }

        private static void expect(boolean condition, String otherwise) {
            if (!condition) {
                System.out.println(otherwise);
            }
        }
    }
}
