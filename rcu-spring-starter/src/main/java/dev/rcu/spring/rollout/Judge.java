package dev.rcu.spring.rollout;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rcu.spring.RcuJudge;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/**
 * Compares the two sides of a trial on three kinds of mishap, each with {@link Evidence} of its own. Lock-free.
 *
 * <ul>
 *   <li>A request has <b>failed</b>.
 *   <li>It is <b>slow</b>: on the live side past that side's 90th percentile, and on the candidate past twice that and a
 *       millisecond. So a candidate that is a little slower passes. It is not looked for while the candidate is cold.
 *   <li>It <b>hangs</b>: it takes five seconds and ten times that percentile, or its client gives up.
 * </ul>
 *
 * The last two count from the moment at which they are true, since such a request may never end.
 */
final class Judge {

    private static final int COLD_REQUESTS = 32;
    private static final long TOLERANCE = TimeUnit.MILLISECONDS.toNanos(1);
    private static final long HANG = TimeUnit.SECONDS.toNanos(5);

    private final LongSupplier clock;
    private final Consumer<String> objection;
    private final boolean comparesLatency;
    private final Tally live = new Tally();
    private final Tally candidate = new Tally();
    private final Evidence failures = new Evidence();
    private final Evidence slowness = new Evidence();
    private final Evidence hangs = new Evidence();
    private final Latencies latencies = new Latencies();
    private final AtomicLong sinceCold = new AtomicLong();

    /** Those that have ended stay until the next sweep. */
    private final Queue<Ticket> underWay = new ConcurrentLinkedQueue<>();

    private volatile long percentile = Latencies.UNKNOWN;
    private volatile boolean warm;

    /**
     * @param clock in nanoseconds
     * @param objection hears why the candidate is worse, perhaps more than once, on the thread that finds it out
     */
    Judge(LongSupplier clock, boolean comparesLatency, Consumer<String> objection) {
        this.clock = clock;
        this.comparesLatency = comparesLatency;
        this.objection = objection;
    }

    /** @param share the candidate's, from 0 to 1 */
    Ticket admit(boolean onCandidate, double share, long client) {
        // Read first: a request's limits must not depend on its own side.
        Ticket ticket = new Ticket(onCandidate, share, client, percentile, warm);
        underWay.add(ticket);
        long count = onCandidate ? sinceCold.incrementAndGet() : 0;
        if (count > 0 && count % 8 == 0) {
            percentile = latencies.ninetiethPercentile();
            warm = comparesLatency && count >= COLD_REQUESTS;
        }
        return ticket;
    }

    /** For a candidate that has been built again. */
    void coolDown() {
        sinceCold.set(0);
        warm = false;
    }

    /** Looks at the requests under way. The live side's go first, so that an outage does not begin on the candidate. */
    void sweep() {
        long now = clock.getAsLong();
        underWay.removeIf(Ticket::needsNoWatching);
        underWay.stream().filter(ticket -> !ticket.onCandidate).forEach(ticket -> ticket.watch(now));
        underWay.stream().filter(ticket -> ticket.onCandidate).forEach(ticket -> ticket.watch(now));
    }

    /** Whether the candidate's requests from before {@code time} could yet convict it by hanging. */
    boolean awaitsRequestsFrom(long time) {
        return underWay.stream()
                        .filter(ticket -> ticket.onCandidate && !ticket.needsNoWatching() && ticket.began - time < 0)
                        .mapToDouble(ticket -> 1 / ticket.share)
                        .reduce(1, (product, factor) -> product * factor)
                >= Evidence.CONVINCING;
    }

    RcuJudge.Side live() {
        return live.side();
    }

    RcuJudge.Side candidate() {
        return candidate.side();
    }

    private static final class Tally {

        final LongAdder requests = new LongAdder();
        final LongAdder failures = new LongAdder();

        RcuJudge.Side side() {
            // In this order, so that there are never more failures than requests.
            long failed = failures.sum();
            return new RcuJudge.Side(requests.sum(), failed);
        }
    }

    /** One request. */
    final class Ticket {

        private static final int SLOW = 1;
        private static final int HUNG = 2;
        private static final int ENDED = 4;

        final boolean onCandidate;
        private final double share;
        private final long client;
        private final long began = clock.getAsLong();
        private final long slowAfter;
        private final long hangsAfter;
        private final AtomicInteger counted = new AtomicInteger();

        private Ticket(boolean onCandidate, double share, long client, long usual, boolean compared) {
            this.onCandidate = onCandidate;
            this.share = share;
            this.client = client;
            boolean known = usual != Latencies.UNKNOWN;
            this.slowAfter = !known || !compared ? Long.MAX_VALUE : onCandidate ? 2 * usual + TOLERANCE : usual;
            this.hangsAfter = known ? Math.max(HANG, 10 * usual) : HANG;
        }

        long age() {
            return clock.getAsLong() - began;
        }

        /** A second call does nothing. */
        void end(boolean failed) {
            long now = clock.getAsLong();
            watch(now);
            if (!claim(ENDED)) {
                return;
            }
            Tally tally = onCandidate ? candidate : live;
            tally.requests.increment();
            if (failed) {
                tally.failures.increment();
                if (failures.add(onCandidate, share, client)) {
                    objection.accept("the candidate failed %d of %d requests, and the live generation %d of %d"
                            .formatted(
                                    candidate.failures.sum(),
                                    candidate.requests.sum(),
                                    live.failures.sum(),
                                    live.requests.sum()));
                }
            } else if (!onCandidate) {
                latencies.add(now - began);
            }
        }

        /** For one whose client has left without an answer. */
        void abandon() {
            hang();
            watch(clock.getAsLong());
            claim(ENDED);
        }

        private void watch(long now) {
            if (now - began > slowAfter && claim(SLOW) && slowness.add(onCandidate, share, client)) {
                objection.accept(("the candidate's requests keep taking over %.1f ms, or hang;"
                                + " nine in ten on the live generation take under %.1f ms")
                        .formatted(slowAfter / 1e6, (slowAfter - TOLERANCE) / 2e6));
            }
            if (now - began > hangsAfter) {
                hang();
            }
        }

        private void hang() {
            if (claim(HUNG) && hangs.add(onCandidate, share, client)) {
                objection.accept("the candidate's requests hang, and those on the live generation do not");
            }
        }

        private boolean needsNoWatching() {
            return (counted.get() & (ENDED | HUNG)) != 0;
        }

        /** True the first time only, and never after the end. */
        @CanIgnoreReturnValue
        private boolean claim(int step) {
            return (counted.getAndAccumulate(step, (done, next) -> done | next) & (step | ENDED)) == 0;
        }
    }
}
