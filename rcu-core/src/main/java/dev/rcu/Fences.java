package dev.rcu;

import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The updater's side of fence A, for readers that leave theirs out. While updates are frequent the readers are told to
 * fence after all, so that a burst pays for one barrier (the kernel's {@code rcu_sync}).
 *
 * <p>A reader stores its ticket and then loads that order. If it loads "no", either it did so before the barrier, which
 * then made its ticket visible, or after the order was lifted. That comes after every scan that went without a barrier has
 * read {@link #settled}, and so the reader sees what those updaters had published.
 */
final class Fences {

    private final GpSequence sequence;
    private final @Nullable ProcessBarrier barrier;
    private final long linger;
    private final ReentrantLock switching = new HeadroomLock();
    private final Alarm alarm = new Alarm(this::liftIfQuiet);

    /** Whether every reader is known to fence. */
    private volatile boolean settled;

    private volatile boolean used;

    Fences(GpSequence sequence, @Nullable ProcessBarrier barrier, long lingerNanos) {
        this.sequence = sequence;
        this.barrier = barrier;
        this.linger = lingerNanos;
    }

    RcuStats.Ordering ordering() {
        return barrier == null ? RcuStats.Ordering.READER_FENCE : barrier.kind();
    }

    /** Call this after fence B or C, and before looking for open sections. */
    void beforeScan() {
        if (barrier == null) {
            return;
        }
        if (settled) {
            used = true;
        } else if (linger > 0 && switching.tryLock()) {
            try {
                alarm.set(linger);
                sequence.orderFences(true);
                barrier.action().run();
                settled = true;
            } finally {
                switching.unlock();
            }
        } else {
            barrier.action().run();
        }
    }

    private void liftIfQuiet() {
        if (used || !switching.tryLock()) {
            used = false;
            alarm.set(linger);
            return;
        }
        try {
            settled = false;
            sequence.orderFences(false);
        } finally {
            switching.unlock();
        }
    }
}
