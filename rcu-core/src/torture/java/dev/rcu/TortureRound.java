package dev.rcu;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** One flavour under readers, a writer, fake writers, stutter, thread churn, injected stalls and floods. */
final class TortureRound implements RcuListener {

    private static final int FAKE_WRITERS = 2;
    private static final int FLOOD = 15_000;
    private static final Duration STALL_TIMEOUT = Duration.ofMillis(40);
    private static final Duration HANG = Duration.ofSeconds(30);

    private final Flavour flavour;
    private final boolean cramped;
    private final int readers;
    private final RcuDomain rcu;
    private final TorturePipe pipe;
    private final Set<String> faults = ConcurrentHashMap.newKeySet();
    private final List<Thread> threads = new ArrayList<>();
    private final AtomicLong churned = new AtomicLong();
    private final AtomicLong floods = new AtomicLong();
    private final AtomicLong injectedStalls = new AtomicLong();
    private final long start = System.nanoTime();
    private volatile boolean stopping;

    /** @param cramped fanout 2, two slots of their own for all threads, small batches, gp_seq about to wrap, and no fences in bursts */
    TortureRound(Flavour flavour, boolean cramped, boolean fenceFree, int readers) {
        this.flavour = flavour;
        this.cramped = cramped;
        this.readers = readers;
        RcuDomain.Builder builder = RcuDomain.builder("torture")
                .stallTimeout(STALL_TIMEOUT)
                .listener(this)
                .fenceFreeReaders(fenceFree);
        if (cramped) {
            builder.fanout(2).callbackThreads(3).batchLimit(7);
            builder.options.residents = 2;
            builder.options.fencesLinger = Duration.ZERO;
            builder.options.initialSequence = Long.MAX_VALUE - 4 * 10;
        }
        this.rcu = builder.build();
        this.pipe = new TorturePipe(rcu);
    }

    boolean run(Duration duration) throws InterruptedException {
        for (int i = 0; i < readers; i++) {
            repeat("reader", () -> readFor(2000));
        }
        repeat("writer", this::write);
        for (int i = 0; i < FAKE_WRITERS; i++) {
            repeat("fake-writer", () -> pause(1_000_000, this::anyWait));
        }
        repeat("churn", this::churn);
        repeat("staller", this::stall);
        repeat("flooder", this::flood);
        Thread.sleep(duration.toMillis());
        stopping = true;
        finish();

        System.out.printf(
                "%s%s: %s%n%s%n  %d grace periods, %d callbacks, %d short-lived threads, %d floods, %d stalls injected%n",
                flavour,
                cramped ? " (cramped, wrapping)" : "",
                faults.isEmpty() ? "SUCCESS" : "FAILURE " + faults,
                pipe,
                rcu.stats().gracePeriods(),
                rcu.stats().invokedCallbacks(),
                churned.get(),
                floods.get(),
                injectedStalls.get());
        return faults.isEmpty();
    }

    private void finish() throws InterruptedException {
        for (Thread thread : threads) {
            thread.join(HANG.toMillis());
            expect(!thread.isAlive(), "the " + thread.getName() + " hangs");
        }
        expect(rcu.close(HANG), "the callbacks never drained");
        // A grace period that nobody waits for may still have a marker out to an event loop that has gone.
        long deadline = System.nanoTime() + HANG.toNanos();
        while (rcu.stats().activeReaders() > 0 && System.nanoTime() - deadline < 0) {
            LockSupport.parkNanos(1_000_000);
        }
        expect(System.nanoTime() - deadline < 0, "a section was left open");
        expect(!cramped || rcu.stats().gpSeq() < 0, "gp_seq never wrapped");
        faults.addAll(pipe.faults());
    }

    private void expect(boolean condition, String otherwise) {
        if (!condition) {
            faults.add(otherwise);
        }
    }

    private void repeat(String name, Runnable step) {
        threads.add(start(name, () -> {
            while (!stopping) {
                stutter();
                step.run();
            }
        }));
    }

    private Thread start(String name, Runnable work) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        thread.setUncaughtExceptionHandler((failed, failure) -> faults.add("the " + name + " threw " + failure));
        thread.start();
        return thread;
    }

    /** All threads stop for the last tenth of each half second, so that the domain goes idle and wakes again. */
    private void stutter() {
        while (isStuttering()) {
            LockSupport.parkNanos(1_000_000);
        }
    }

    private boolean isStuttering() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start) % 500 >= 450;
    }

    private static int random(int bound) {
        return ThreadLocalRandom.current().nextInt(bound);
    }

    private static void pause(int maxNanos, Runnable then) {
        LockSupport.parkNanos(random(maxNanos));
        then.run();
    }

    private void readFor(int sections) {
        try (Flavour.Reader reader = flavour.open(rcu)) {
            for (int i = 0; i < sections && !stopping; i++) {
                reader.read(() -> pipe.read(this::linger));
                if (random(200) == 0) {
                    reader.rest(this::stutter);
                }
            }
        }
    }

    private void linger() {
        int luck = random(100);
        if (luck < 2) {
            LockSupport.parkNanos(random(2_000_000));
        } else if (luck < 20) {
            Thread.yield();
        } else if (luck < 30 && flavour == Flavour.TREE) {
            rcu.read().close();
        }
    }

    private void write() {
        pause(100_000, () -> pipe.replace(random(3) == 0 ? null : this::anyWait));
    }

    private void anyWait() {
        Wait.any(ThreadLocalRandom.current()).on(rcu);
    }

    private void churn() {
        Thread brief = start("short-lived reader", () -> readFor(3));
        while (brief.isAlive()) {
            LockSupport.parkNanos(500_000);
        }
        churned.incrementAndGet();
    }

    /** Stays in one section until the detector names it. */
    private void stall() {
        LockSupport.parkNanos(300_000_000);
        try (Flavour.Reader reader = flavour.open(rcu)) {
            reader.read(() -> pipe.read(() -> {
                GracePeriod blocked = rcu.nextGracePeriod().start();
                long deadline = System.nanoTime() + HANG.toNanos() / 2;
                while (!isReaderStallReported() && !blocked.hasElapsed() && System.nanoTime() - deadline < 0) {
                    LockSupport.parkNanos(10_000_000);
                }
                expect(System.nanoTime() - deadline < 0, "an injected stall was not detected");
                expect(!blocked.hasElapsed(), "a grace period ended under a stalled reader");
            }));
        }
        injectedStalls.incrementAndGet();
    }

    private boolean isReaderStallReported() {
        return rcu.stalls().stream().anyMatch(stall -> stall.ongoing() && stall.kind() == Stall.Kind.READER);
    }

    private void flood() {
        LockSupport.parkNanos(200_000_000);
        AtomicInteger ran = new AtomicInteger();
        for (int i = 0; i < FLOOD; i++) {
            rcu.call(ran::incrementAndGet);
        }
        rcu.barrier();
        expect(ran.get() == FLOOD, "barrier returned before a flood had run");
        floods.incrementAndGet();
    }

    @Override
    public void onStall(Stall stall) {
        // Expected: stalls are injected, and the timeout is short.
    }

    @Override
    public void onCallbackFailure(String domain, Throwable failure) {
        faults.add("a callback threw " + failure);
    }

    @Override
    public void onReaderDeath(String domain, String thread) {
        faults.add("the " + thread + " was taken for dead");
    }
}
