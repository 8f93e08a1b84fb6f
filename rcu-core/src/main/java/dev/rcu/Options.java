package dev.rcu;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a builder collects. The last group has no public setter: tests shrink those to provoke races. */
final class Options {

    final String name;
    int fanout = 16;
    Duration stallTimeout = Duration.ofSeconds(21);

    @Nullable
    Executor gracePeriodExecutor;

    @Nullable
    Executor callbackExecutor;

    int callbackThreads = 1;
    int batchLimit = 256;
    long callbackLimit = Runtime.getRuntime().maxMemory() / 512;

    @Nullable
    Duration expeditedStallTimeout;

    @Nullable
    Duration interruptAfter;

    boolean checking = Boolean.getBoolean("dev.rcu.checking");
    Supplier<Optional<ProcessBarrier>> barrier = Optional::empty;
    RcuListener listener = new RcuListener() {};

    int residents = Readers.DEFAULT_RESIDENTS;
    long initialSequence;

    /** How long fence-free readers fence after an update. Some twenty times what the dearest barrier costs. */
    Duration fencesLinger = Duration.ofMillis(2);

    LongSupplier clock = System::nanoTime;

    /** Apart, or a test's jump in time would make a task that is on its way to an executor look starved. */
    LongSupplier executorClock = System::nanoTime;

    /** Runs wherever the engine allocates, starts a thread or goes deeper into its stack, for a test to throw from. */
    Runnable failurePoint = () -> {};

    Options(String name) {
        this.name = name;
    }

    static Duration positive(Duration timeout) {
        if (timeout.isNegative() || timeout.isZero()) {
            throw new IllegalArgumentException("The timeout must be positive");
        }
        return timeout;
    }

    static long atLeastOne(long value, String what) {
        if (value < 1) {
            throw new IllegalArgumentException("The " + what + " must be at least 1, not " + value);
        }
        return value;
    }
}
