package dev.rcu;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A real stack overflow at each depth in turn, and a real full heap. Where an overflow strikes depends on what has been
 * compiled, so each way of running gets a new JVM.
 */
class ExhaustionTest {

    @ParameterizedTest
    @ValueSource(strings = {"-Xint", "-Xmixed"})
    void noSectionStaysOpenAndExactlyTheAcceptedCallbacksRun(String mode) throws IOException, InterruptedException {
        assertThat(ChildJvm.run(List.of(mode, "-Xmx16m", "-XX:+UseSerialGC"), Child.class))
                .isEmpty();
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
        private static final Duration PATIENCE = Duration.ofSeconds(20);

        @SuppressWarnings("UnusedVariable") // it keeps the heap full
        private static Object[] ballast;

        private Child() {}

        public static void main(String[] arguments) throws InterruptedException {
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
            overflowCalls();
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
        private static void overflowCalls() throws InterruptedException {
            RcuDomain rcu = RcuDomain.create("deep");
            Semaphore ran = new Semaphore(0);
            Runnable callback = ran::release;
            rcu.call(callback);
            ran.acquire();
            for (int round = 0; round < ROUNDS; round++) {
                onASmallStack(() -> onTheWayBack(() -> rcu.call(callback)));
                if (!ran.tryAcquire(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
                    expect(false, "an accepted callback did not run");
                    return;
                }
            }
            expect(rcu.close(PATIENCE), "the domain did not close");
            expect(ran.availablePermits() == 0, "a callback ran although its call had thrown");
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
            thread.start();
            thread.join();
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
