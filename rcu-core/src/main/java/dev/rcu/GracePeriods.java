package dev.rcu;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The grace-period state machine.
 *
 * <p>A grace period begins by advancing {@code gp_seq} and noting every open section; it ends when those have closed.
 * Sections that open later are never waited for, so it ends however much readers overlap. One runs at a time. A
 * request names the {@code gp_seq} that it needs, and all requests that arrive during one grace period share the next.
 *
 * <p>Readers tell nobody when they leave, so the machine polls. Whoever holds the lock may turn it: normally the
 * worker, with pauses that grow with the wait, or else an expedited caller, which spins first.
 */
final class GracePeriods implements Worker.Job {

    /** With more callbacks pending, grace periods follow each other at once, and readers are asked to hurry. */
    static final long FLOOD = 10_000;

    private static final long MIN_PAUSE = TimeUnit.MICROSECONDS.toNanos(50);
    private static final long MAX_PAUSE = TimeUnit.MILLISECONDS.toNanos(25);

    /** The gap between grace periods that only callbacks need, which lets them gather into batches. */
    private static final long BATCHING_PAUSE = TimeUnit.MILLISECONDS.toNanos(1);

    private static final int EXPEDITED_SPINS = 256;

    final Worker worker;

    private final GpSequence sequence;
    private final Supplier<Holdouts> scan;
    private final CallbackList callbacks;
    private final CallbackRunner runner;
    private final Worker.Context context;
    private final AtomicLong needed;
    private final AtomicInteger expediting = new AtomicInteger();
    private final ReentrantLock lock = new HeadroomLock();
    private final Condition ended = lock.newCondition();

    /** Null between grace periods. */
    @GuardedBy("lock")
    private @Nullable Holdouts holdouts;

    @GuardedBy("lock")
    private Runnable endEvent = () -> {};

    private volatile long startedAt;
    private volatile Totals totals = new Totals(0, 0);

    GracePeriods(
            GpSequence sequence,
            Supplier<Holdouts> scan,
            CallbackList callbacks,
            CallbackRunner runner,
            @Nullable Executor executor,
            Worker.Context context) {
        this.sequence = sequence;
        this.scan = scan;
        this.callbacks = callbacks;
        this.runner = runner;
        this.context = context;
        this.needed = new AtomicLong(sequence.get());
        this.worker = new Worker("grace-period", this, executor, context);
    }

    /** Records the need for a full grace period, and returns the {@code gp_seq} that ends it. */
    long request() {
        return request(sequence.target());
    }

    long request(long target) {
        needed.accumulateAndGet(target, (old, wanted) -> GpSequence.reached(old, wanted) ? old : wanted);
        return target;
    }

    boolean hasReached(long target) {
        return GpSequence.reached(sequence.get(), target);
    }

    /** Sleeps until the worker has reached {@code target}, and turns the machine itself while that does not come. */
    boolean await(long target, Deadline deadline) {
        worker.hurry();
        lock.lock();
        try {
            return deadline.await(ended, () -> hasReached(target), MAX_PAUSE, this::standIn);
        } finally {
            lock.unlock();
        }
    }

    /** The worker may need the very thread that is waiting, or have been left without one. */
    @SuppressWarnings("GuardedBy") // it runs within the wait, which has the lock
    private void standIn() {
        worker.nudge();
        if (worker.submission() != null) {
            advance();
            runner.wake();
        }
    }

    void expedite(long target) {
        expediting.incrementAndGet();
        try {
            drive(target, Deadline.NEVER);
        } finally {
            expediting.decrementAndGet();
        }
    }

    boolean isExpedited() {
        return expediting.get() > 0;
    }

    /** Turns the machine on this thread until it has reached {@code target}. */
    boolean drive(long target, Deadline deadline) {
        for (long turn = 0; ; turn++) {
            if (!hasReached(target) && lock.tryLock()) {
                try {
                    advance();
                } finally {
                    lock.unlock();
                }
                runner.wake();
            }
            if (hasReached(target)) {
                return true;
            }
            if (turn < EXPEDITED_SPINS) {
                Thread.onSpinWait();
            } else if (deadline.hasPassed()) {
                worker.wake();
                return false;
            } else {
                context.onActivity().run();
                deadline.pause(pauseWhileWaiting() / 4);
            }
        }
    }

    @Override
    public long step() {
        boolean hadWork = hasWork();
        lock.lock();
        try {
            advance();
        } finally {
            lock.unlock();
        }
        runner.wake();
        if (isInProgress()) {
            return pauseWhileWaiting();
        }
        return (hadWork && hasReached(needed.get()) && !isFlooded()) ? BATCHING_PAUSE : Worker.REST;
    }

    @Override
    public boolean hasWork() {
        return !hasReached(needed.get()) || callbacks.queued() > callbacks.done();
    }

    @GuardedBy("lock")
    private void advance() {
        if (callbacks.accelerate()) {
            request();
        }
        if (holdouts == null && !hasReached(needed.get())) {
            startedAt = context.clock().getAsLong();
            // Begun already if the last scan ran out of memory. Its callbacks must not join that grace period.
            if (!isInProgress()) {
                callbacks.gracePeriodBegins();
                sequence.begin();
            }
            context.failurePoint().run();
            holdouts = scan.get();
            endEvent = FlightEvents.gracePeriod(context.domain(), sequence.get(), holdouts.initialCount());
        }
        if (holdouts != null && holdouts.allGone()) {
            context.failurePoint().run();
            Totals more = new Totals(totals.count + 1, totals.nanos + age());
            // If it fails from here to the end, the same grace period scans again.
            holdouts = null;
            callbacks.gracePeriodEnded();
            context.failurePoint().run();
            totals = more;
            sequence.end();
            context.failurePoint().run();
            ended.signalAll();
            endEvent.run();
        }
    }

    /** Adds at most an eighth to the wait so far. */
    private long pauseWhileWaiting() {
        return Math.max(MIN_PAUSE, Math.min(isFlooded() ? BATCHING_PAUSE : MAX_PAUSE, age() / 8));
    }

    private boolean isFlooded() {
        return runner.backlog() > FLOOD;
    }

    /** Whether a grace period is in progress that has waited {@code nanos}, or that a flood is waiting for. */
    boolean isUrgent(long nanos) {
        return isInProgress() && (isFlooded() || age() >= nanos);
    }

    private long age() {
        return context.clock().getAsLong() - startedAt;
    }

    boolean isInProgress() {
        return GpSequence.inProgress(sequence.get());
    }

    /** The grace period in progress, if it has waited {@code nanos} and a section still holds it up. */
    @Nullable
    Blocked blockedFor(long nanos) {
        lock.lock();
        try {
            List<Holdouts.Section> sections = holdouts == null || age() < nanos ? List.of() : holdouts.remaining();
            return sections.isEmpty() ? null : new Blocked(sequence.get(), startedAt, sections);
        } finally {
            lock.unlock();
        }
    }

    long needed() {
        return needed.get();
    }

    Totals totals() {
        return totals;
    }

    record Blocked(long gpSeq, long since, List<Holdouts.Section> sections) {}

    record Totals(long count, long nanos) {}
}
