package dev.rcu;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs the callbacks whose grace period is over, and knows up to which number all have finished. */
final class CallbackRunner {

    private static final long UNSTORED_PAUSE = TimeUnit.MICROSECONDS.toNanos(100);

    private final CallbackList list;
    private final String domain;
    private final int batchLimit;
    private final Consumer<Throwable> onFailure;
    private final Runnable failurePoint;
    private final List<Lane> lanes = new ArrayList<>();
    private final AtomicLong settled = new AtomicLong();
    private final AtomicLong failed = new AtomicLong();
    private final ReentrantLock lock = new HeadroomLock();
    private final Condition batchFinished = lock.newCondition();

    CallbackRunner(CallbackList list, Options options, Worker.Context context, Consumer<Throwable> onFailure) {
        this.list = list;
        this.domain = context.domain();
        this.batchLimit = options.batchLimit;
        this.onFailure = onFailure;
        this.failurePoint = options.failurePoint;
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
    boolean awaitFinished(long count, Deadline deadline, Runnable meanwhile) {
        return await(
                () -> list.taken() >= count && lanes.stream().noneMatch(lane -> lane.holds(count)),
                deadline,
                meanwhile);
    }

    /** Waits until at most {@code count} callbacks are pending. */
    boolean awaitBacklog(long count, Deadline deadline, Runnable meanwhile) {
        return await(() -> backlog() <= count, deadline, meanwhile);
    }

    private boolean await(BooleanSupplier finished, Deadline deadline, Runnable meanwhile) {
        lock.lock();
        try {
            return deadline.await(batchFinished, finished, Alarm.RETRY_NANOS, meanwhile);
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
            Thread thread = batch == null ? null : batch.thread;
            if (batch != null && thread != null && index < batch.size) {
                running.add(new Running(batch.first + index, batch.callbacks[(int) index], thread));
            }
        }
        return running;
    }

    record Running(long number, Runnable callback, Thread thread) {
        HoldoutSnapshot identify() {
            return HoldoutSnapshot.of("callback " + callback.getClass().getName(), thread);
        }
    }

    /** It exists before it is filled, and outlasts a step that fails. */
    private static final class Batch {

        final long first;
        final long invokedBefore;
        final Runnable[] callbacks;

        /** Set before the batch is published. */
        int size;

        /** Null between a failed step and the next. */
        volatile @Nullable Thread thread;

        Batch(long first, long invokedBefore, int capacity) {
            this.first = first;
            this.invokedBefore = invokedBefore;
            this.callbacks = new Runnable[capacity];
        }
    }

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
            Batch current = batch;
            return list.done() > list.taken() || (current != null && current.thread == null);
        }

        @Override
        public long step() {
            long start = System.nanoTime();
            do {
                Batch next = batch != null ? batch : takeBatch();
                if (next == null) {
                    return hasWork() ? UNSTORED_PAUSE : Worker.REST;
                }
                run(next);
            } while (System.nanoTime() - start < SLICE_NANOS);
            return Worker.REST;
        }

        private @Nullable Batch takeBatch() {
            lock.lock();
            try {
                long available = list.done() - list.taken();
                long share = Math.min(available, Math.max(1, available / lanes.size()));
                failurePoint.run();
                Batch next = new Batch(list.taken() + 1, invoked.get(), (int) Math.min(batchLimit, share));
                next.size = list.take(next.callbacks);
                batch = next.size == 0 ? null : next;
                return batch;
            } finally {
                lock.unlock();
            }
        }

        private void run(Batch taken) {
            taken.thread = Thread.currentThread();
            try {
                failurePoint.run();
                Runnable endEvent = FlightEvents.callbackBatch(domain, taken.size);
                for (int index = (int) (invoked.get() - taken.invokedBefore); index < taken.size; index++) {
                    invoke(taken.callbacks[index]);
                }
                endEvent.run();
                failurePoint.run();
                finishBatch(taken.size);
            } finally {
                taken.thread = null;
            }
        }

        private void invoke(Runnable callback) {
            try {
                callback.run();
            } catch (Throwable failure) {
                failed.incrementAndGet();
                failurePoint.run();
                onFailure.accept(failure);
            } finally {
                // One callback's interrupt must not make the next one's close() give up early.
                Thread.interrupted();
                invoked.setRelease(invoked.get() + 1);
            }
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
