package dev.rcu.spring.rollout;

import java.util.concurrent.atomic.AtomicLongArray;

/** A histogram of durations in nanoseconds, with four buckets to each doubling. Wait-free. */
final class Latencies {

    static final long UNKNOWN = Long.MAX_VALUE;

    private static final int ENOUGH = 20;

    /** About 18 minutes. Longer ones count as this. */
    private static final int DOUBLINGS = 40;

    private final AtomicLongArray counts = new AtomicLongArray(4 * DOUBLINGS);

    void add(long nanos) {
        long bounded = Math.min(Math.max(nanos, 4), (1L << DOUBLINGS) - 1);
        int doubling = Long.SIZE - 1 - Long.numberOfLeadingZeros(bounded);
        counts.incrementAndGet(4 * doubling + (int) ((bounded >>> (doubling - 2)) & 3));
    }

    /** A duration that at most a tenth have exceeded, or {@link #UNKNOWN} while there are too few. */
    long ninetiethPercentile() {
        long total = 0;
        for (int bucket = 0; bucket < counts.length(); bucket++) {
            total += counts.get(bucket);
        }
        if (total < ENOUGH) {
            return UNKNOWN;
        }
        int bucket = counts.length() - 1;
        for (long above = counts.get(bucket); above <= total / 10; above += counts.get(bucket)) {
            bucket--;
        }
        return (5L + bucket % 4) << (bucket / 4 - 2);
    }
}
