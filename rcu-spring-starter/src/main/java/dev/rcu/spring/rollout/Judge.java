package dev.rcu.spring.rollout;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rcu.spring.RcuJudge;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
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
 *
 * <p>A few clients, or a few requests, can never amount to such evidence. So it also objects to a candidate that has not
 * served a single request while the live side serves well: as soon as two clients have failed, or else before a promotion.
 */
final class Judge {

    private static final int COLD_REQUESTS = 32;
    /** How many requests it takes to say that a side serves well, or not at all. */
    private static final int SEVERAL = 10;

    private static final long TOLERANCE = TimeUnit.MILLISECONDS.toNanos(1);
    private static final long HANG = TimeUnit.SECONDS.toNanos(5);

    private final LongSupplier clock;
    private final Consumer<String> objection;

    private final Tally live = new Tally();
    private final Tally candidate = new Tally();
    private final Evidence failures = new Evidence();
    private final Evidence slowness = new Evidence();
    private final Evidence hangs = new Evidence();
    private final Latencies latencies = new Latencies();
    private final AtomicLong sinceCold = new AtomicLong();
    private final AtomicLong firstToFail = new AtomicLong(Evidence.ANYBODY);

    /** Those that have ended stay until the next sweep. */
    private final Queue<Ticket> underWay = new ConcurrentLinkedQueue<>();

    private volatile long percentile = Latencies.UNKNOWN;
    private volatile boolean warm;
    private volatile boolean secondHasFailed;

    /**
     * @param clock in nanoseconds
     * @param objection hears why the candidate is worse, perhaps more than once, on the thread that finds it out
     */
    Judge(LongSupplier clock, Consumer<String> objection) {
        this.clock = clock;
        this.objection = objection;
    }

    /**
     * @param share the candidate's, from 0 to 1
     * @param handicapped whether the request is slow only because the candidate is one
     */
    Ticket admit(boolean onCandidate, double share, long client, BooleanSupplier handicapped) {
        // Read first: a request's limits must not depend on its own side.
        Ticket ticket = new Ticket(onCandidate, share, client, handicapped);
        underWay.add(ticket);
        long count = onCandidate ? sinceCold.incrementAndGet() : 0;
        if (count > 0 && count % 8 == 0) {
            percentile = latencies.ninetiethPercentile();
            warm = count >= COLD_REQUESTS;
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
        double odds = underWay.stream()
                .filter(ticket -> ticket.onCandidate && !ticket.needsNoWatching() && ticket.began - time < 0)
                .mapToDouble(ticket -> 1 / ticket.share)
                .reduce(1, (product, factor) -> product * factor);
        return odds >= Evidence.CONVINCING || (odds > 1 && onlyTheLiveSideServes());
    }

    /** Call this last before a promotion. */
    void sumUp() {
        objectIfNothingIsServed(2);
    }

    private boolean onlyTheLiveSideServes() {
        long served = live.served();
        return candidate.served() == 0 && served >= SEVERAL && served >= SEVERAL * live.lost();
    }

    private void objectIfNothingIsServed(int lost) {
        if (candidate.lost() >= lost && onlyTheLiveSideServes()) {
            objection.accept(
                    "all %d of the candidate's requests have failed or hung, while the live generation has served %d"
                            .formatted(candidate.lost(), live.served()));
        }
    }

    private void noteFailedOnCandidate(long client) {
        long first = firstToFail.compareAndExchange(Evidence.ANYBODY, client);
        if (first != Evidence.ANYBODY && first != client) {
            secondHasFailed = true;
        }
        if (secondHasFailed) {
            objectIfNothingIsServed(SEVERAL);
        }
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

        final LongAdder hung = new LongAdder();

        long served() {
            RcuJudge.Side side = side();
            return side.requests() - side.failures();
        }

        long lost() {
            return failures.sum() + hung.sum();
        }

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

        private final BooleanSupplier handicapped;

        private Ticket(boolean onCandidate, double share, long client, BooleanSupplier handicapped) {
            long usual = percentile;
            this.handicapped = handicapped;
            this.onCandidate = onCandidate;
            this.share = share;
            this.client = client;
            boolean known = usual != Latencies.UNKNOWN;
            this.slowAfter = !known || !warm ? Long.MAX_VALUE : onCandidate ? 2 * usual + TOLERANCE : usual;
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
                } else if (onCandidate) {
                    noteFailedOnCandidate(client);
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
            if (now - began > slowAfter
                    && claim(SLOW)
                    && !handicapped.getAsBoolean()
                    && slowness.add(onCandidate, share, client)) {
                objection.accept(("the candidate's requests keep taking over %.1f ms, or hang;"
                                + " nine in ten on the live generation take under %.1f ms")
                        .formatted(slowAfter / 1e6, (slowAfter - TOLERANCE) / 2e6));
            }
            if (now - began > hangsAfter) {
                hang();
            }
        }

        private void hang() {
            if (!claim(HUNG)) {
                return;
            }
            (onCandidate ? candidate : live).hung.increment();
            if (hangs.add(onCandidate, share, client)) {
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
