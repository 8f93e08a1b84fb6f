package dev.rcu;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * The holdouts of one grace period, numbered from zero, under a tree of bit masks (the kernel's {@code rcu_node} and
 * {@code qsmask}). A set bit means that something below it still holds out, so a re-check descends only there.
 *
 * <p>Unlike the kernel's CPUs, readers do not report upwards, since that would write shared cache lines. The thread
 * that drives the grace period does it for them. Not thread-safe.
 */
final class CombiningTree {

    private final int fanout;

    /** Leaves first; the last level is the root alone. */
    private final long[][] levels;

    CombiningTree(int fanout, int holdouts) {
        this.fanout = fanout;
        List<long[]> built = new ArrayList<>();
        int children = holdouts;
        do {
            long[] masks = new long[Math.max(1, (children + fanout - 1) / fanout)];
            for (int child = 0; child < children; child++) {
                masks[child / fanout] |= 1L << (child % fanout);
            }
            built.add(masks);
            children = masks.length;
        } while (children > 1);
        this.levels = built.toArray(long[][]::new);
    }

    /** Asks each remaining holdout, forgets those that are quiescent, and returns whether none is left. */
    boolean recheck(IntPredicate isQuiescent) {
        return recheck(levels.length - 1, 0, isQuiescent, false);
    }

    /** As {@link #recheck}, but stops at the first that still holds out, so each call adds only the tree's depth. */
    boolean isCleared(IntPredicate isQuiescent) {
        return recheck(levels.length - 1, 0, isQuiescent, true);
    }

    private boolean recheck(int level, int node, IntPredicate isQuiescent, boolean stopAtHoldout) {
        long mask = levels[level][node];
        for (long unvisited = mask; unvisited != 0; unvisited &= unvisited - 1) {
            int bit = Long.numberOfTrailingZeros(unvisited);
            int child = node * fanout + bit;
            if (level == 0 ? isQuiescent.test(child) : recheck(level - 1, child, isQuiescent, stopAtHoldout)) {
                mask &= ~(1L << bit);
            } else if (stopAtHoldout) {
                break;
            }
        }
        levels[level][node] = mask;
        return mask == 0;
    }
}
