package dev.rcu;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs the callbacks whose grace period is over, and knows up to which number all have finished. */
final class CallbackRunner {

    private static final long UNSTORED_PAUSE = TimeUnit.MICROSECONDS.toNanos(100);

    private final CallbackList list;
    private final String domain;
    private final int batchLimit;
    private final Consumer<Throwable> onFailure;
    private final List<Lane> lanes = new ArrayList<>();
    private final AtomicLong settled = new AtomicLong();
    private final AtomicLong failed = new AtomicLong();
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition batchFinished = lock.newCondition();

    CallbackRunner(CallbackList list, Options options, Worker.Context context, Consumer<Throwable> onFailure) {
        this.list = list;
        this.domain = context.domain();
        this.batchLimit = options.batchLimit;
        this.onFailure = onFailure;
        for (int i = 0; i < options.callbackThreads; i++) {
            lanes.add(new Lane(options.callbackExecutor, context));
        }
    }

    void wake() {
        for (Lane lane : lanes) {
            if (lane.hasWork()) {
                lane.worker.wake();
            }
        }
    }

    /** Waits until the first {@code count} callbacks ever queued have finished. */
    boolean awaitFinished(long count, Deadline deadline) {
        lock.lock();
        try {
            return deadline.await(
                    batchFinished, () -> list.taken() >= count && lanes.stream().noneMatch(lane -> lane.holds(count)));
        } finally {
            lock.unlock();
        }
    }

    /** Waits until at most {@code count} callbacks are pending. */
    boolean awaitBacklog(long count, Deadline deadline) {
        lock.lock();
        try {
            return deadline.await(batchFinished, () -> backlog() <= count);
        } finally {
            lock.unlock();
        }
    }

    /** The callbacks of finished batches. Unlike {@link #invoked} it changes rarely, so every call can read it. */
    long settled() {
        return settled.get();
    }

    long backlog() {
        long finished = settled();
        return list.queued() - finished;
    }

    boolean isCurrentThreadInCallback() {
        for (Lane lane : lanes) {
            Batch batch = lane.batch;
            if (batch != null && batch.thread == Thread.currentThread()) {
                return true;
            }
        }
        return false;
    }

    long invoked() {
        long invoked = 0;
        for (Lane lane : lanes) {
            invoked += lane.invoked.get();
        }
        return invoked;
    }

    long failed() {
        return failed.get();
    }

    List<Worker> workers() {
        return lanes.stream().map(lane -> lane.worker).toList();
    }

    /** The callbacks that are running at this moment. */
    List<Running> running() {
        List<Running> running = new ArrayList<>();
        for (Lane lane : lanes) {
            Batch batch = lane.batch;
            long index = batch == null ? -1 : lane.invoked.get() - batch.invokedBefore;
            if (batch != null && index < batch.callbacks.size()) {
                running.add(new Running(batch.first + index, batch.callbacks.get((int) index), batch.thread));
            }
        }
        return running;
    }

    record Running(long number, Runnable callback, Thread thread) {
        Culprit identify() {
            return Culprit.of("callback " + callback.getClass().getName(), thread);
        }
    }

    private record Batch(long first, List<Runnable> callbacks, Thread thread, long invokedBefore) {}

    /** One batch at a time, on one thread at a time. */
    private final class Lane implements Worker.Job {

        /** How long a lane keeps its thread before other tasks of the executor get a turn. */
        private static final long SLICE_NANOS = 3_000_000;

        final Worker worker;
        final AtomicLong invoked = new AtomicLong();
        volatile @Nullable Batch batch;

        Lane(@Nullable Executor executor, Worker.Context context) {
            worker = new Worker("callback", this, executor, context);
        }

        boolean holds(long number) {
            Batch current = batch;
            return current != null && current.first <= number;
        }

        @Override
        public boolean hasWork() {
            return list.done() > list.taken();
        }

        @Override
        public long step() {
            long start = System.nanoTime();
            do {
                Batch next = takeBatch();
                if (next == null) {
                    return hasWork() ? UNSTORED_PAUSE : Worker.REST;
                }
                try {
                    Runnable endEvent = FlightEvents.callbackBatch(domain, next.callbacks.size());
                    next.callbacks.forEach(this::invoke);
                    endEvent.run();
                } finally {
                    finishBatch(next.callbacks.size());
                }
            } while (System.nanoTime() - start < SLICE_NANOS);
            return Worker.REST;
        }

        private @Nullable Batch takeBatch() {
            lock.lock();
            try {
                long first = list.taken() + 1;
                long share = Math.max(1, (list.done() - list.taken()) / lanes.size());
                List<Runnable> callbacks = list.take((int) Math.min(batchLimit, share));
                batch = callbacks.isEmpty() ? null : new Batch(first, callbacks, Thread.currentThread(), invoked.get());
                return batch;
            } finally {
                lock.unlock();
            }
        }

        private void invoke(Runnable callback) {
            try {
                callback.run();
            } catch (Throwable failure) {
                failed.incrementAndGet();
                onFailure.accept(failure);
            }
            // One callback's interrupt must not make the next one's close() give up early.
            Thread.interrupted();
            invoked.setRelease(invoked.getPlain() + 1);
        }

        private void finishBatch(int size) {
            lock.lock();
            try {
                batch = null;
                settled.addAndGet(size);
                batchFinished.signalAll();
            } finally {
                lock.unlock();
            }
        }
    }
}
