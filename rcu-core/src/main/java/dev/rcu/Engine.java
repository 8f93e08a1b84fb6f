package dev.rcu;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The update side of a domain: wires the parts together, and guards the waits that could never end. */
final class Engine {

    final String name;
    final GpSequence sequence;
    final Readers readers;
    final Fences fences;
    final DomainThreads threads;
    final CallbackRunner runner;
    final GracePeriods gracePeriods;
    final StallDetector stallDetector;
    final EventLoops eventLoops;
    final List<Worker> workers;

    /** The threads that wait for callbacks, and the futures that do. */
    final AtomicInteger waits = new AtomicInteger();

    private final CallbackList callbacks = new CallbackList();
    private final Reporter reporter;
    private final TaskQueue reports;

    /** What has to wait for readers after the callback list has been sealed. */
    private final TaskQueue latecomers;

    private final long callbackLimit;
    private volatile boolean closing;

    Engine(Options options) {
        name = options.name;
        reporter = new Reporter(options.listener);
        ProcessBarrier barrier = options.barrier.get().orElse(null);
        sequence = GpSequence.startingAt(options.initialSequence, barrier != null);
        fences = new Fences(sequence, barrier, options.fencesLinger.toNanos());
        readers = new Readers(sequence, options);
        threads = new DomainThreads(options);
        stallDetector = new StallDetector(this, options);
        eventLoops = new EventLoops(threads);
        callbackLimit = options.callbackLimit;
        Worker.Context context = new Worker.Context(
                name,
                threads,
                options.clock,
                options.executorClock,
                () -> waits.get() > 0,
                stallDetector::arm,
                options.failurePoint);
        reports = new TaskQueue("report", Runnable::run, context);
        latecomers = new TaskQueue("late callback", null, context);
        runner = new CallbackRunner(
                callbacks,
                options,
                context,
                failure -> reportNow(listener -> listener.onCallbackFailure(name, failure)));
        int fanout = options.fanout;
        Consumer<String> onDeath = thread -> reportLater(listener -> listener.onReaderDeath(name, thread));
        gracePeriods = new GracePeriods(
                sequence,
                () -> {
                    fences.beforeScan();
                    eventLoops.sendMarkers(readers);
                    Holdouts found = new Holdouts(readers, fanout, onDeath);
                    readers.trim(found.initialCount());
                    return found;
                },
                callbacks,
                runner,
                options.gracePeriodExecutor,
                context);
        workers = Stream.concat(Stream.of(gracePeriods.worker), runner.workers().stream())
                .toList();
    }

    void start(long target) {
        gracePeriods.request(target);
        if (gracePeriods.hasReached(target)) {
            return;
        }
        if (closing) {
            latecomers.add(() -> gracePeriods.drive(target, Deadline.NEVER));
        } else {
            gracePeriods.worker.hurry();
        }
    }

    boolean await(long target, Deadline deadline) {
        refuseInsideSection("Waiting for a grace period");
        if (gracePeriods.hasReached(target)) {
            return true;
        }
        gracePeriods.request(target);
        // The worker may need the very thread that this callback is on, and a closed domain has no worker.
        return (closing || runner.isCurrentThreadInCallback())
                ? gracePeriods.drive(target, deadline)
                : gracePeriods.await(target, deadline);
    }

    void awaitExpedited(long target) {
        refuseInsideSection("Waiting for a grace period");
        gracePeriods.expedite(gracePeriods.request(target));
    }

    int readersOf(long version) {
        // As a grace period's start does, this orders the caller's unpublishing before the scan.
        sequence.target();
        fences.beforeScan();
        return readers.countMayUse(version) + eventLoops.count();
    }

    void call(Runnable callback) {
        refuseIfClosing();
        long settled = runner.settled();
        if (!enqueue(callback, settled + Math.min(callbackLimit, Long.MAX_VALUE - settled))) {
            refuseIfClosing();
            throw overLimit();
        }
    }

    /** The two halves of {@link #call}, for a caller who must know of a refusal before it unpublishes something. */
    void admitCallback() {
        refuseIfClosing();
        if (runner.backlog() >= callbackLimit) {
            throw overLimit();
        }
    }

    void callAdmitted(Runnable callback) {
        if (!enqueue(callback, Long.MAX_VALUE)) {
            // The domain has closed in between, and the object must still be disposed of.
            long target = gracePeriods.request();
            latecomers.add(() -> {
                gracePeriods.drive(target, Deadline.NEVER);
                runLate(callback);
            });
        }
    }

    /** Throws nothing, or it would run again. */
    private void runLate(Runnable callback) {
        try {
            try {
                callback.run();
            } catch (Throwable failure) {
                reportNow(listener -> listener.onCallbackFailure(name, failure));
            }
        } catch (Error unreported) {
            // There is no room to say so.
        }
    }

    /** For a wait that is only made of a callback, and so goes on working after the close. */
    void callEvenIfClosed(Runnable callback) {
        if (!closing && runner.backlog() >= callbackLimit) {
            throw overLimit();
        }
        callAdmitted(callback);
    }

    private boolean enqueue(Runnable callback, long maxNumber) {
        gracePeriods.worker.expectWork();
        long number = callbacks.append(callback, maxNumber);
        if (number == 0) {
            return false;
        }
        try {
            if (number % GracePeriods.FLOOD == 0 && runner.backlog() >= GracePeriods.FLOOD) {
                gracePeriods.worker.hurry();
            } else {
                gracePeriods.worker.wake();
            }
        } catch (VirtualMachineError passing) {
            // It is queued, and a caller who was told otherwise would dispose of the object too. The alarm takes it up.
        }
        return true;
    }

    private void refuseIfClosing() {
        if (closing && !runner.isCurrentThreadInCallback()) {
            throw new IllegalStateException("RCU domain '" + name + "' is closed; the callback was not queued");
        }
    }

    private RejectedExecutionException overLimit() {
        return new RejectedExecutionException(
                "RCU domain '" + name + "' has reached its limit of " + callbackLimit
                        + " pending callbacks; nothing was queued. See stalls() for the cause, or use awaitBacklog() to slow down");
    }

    boolean awaitBacklog(long count, Deadline deadline) {
        refuseToWaitForCallbacks("awaitBacklog()");
        if (runner.backlog() > count) {
            gracePeriods.worker.hurry();
        }
        try (Bypass bypass = new Bypass(this)) {
            return runner.awaitBacklog(count, deadline, bypass::nudge);
        }
    }

    boolean barrier(Deadline deadline) {
        refuseToWaitForCallbacks("barrier()");
        return awaitCallbacks(callbacks.queued(), deadline);
    }

    private boolean awaitCallbacks(long count, Deadline deadline) {
        if (count > callbacks.done()) {
            gracePeriods.worker.hurry();
        }
        try (Bypass bypass = new Bypass(this)) {
            return runner.awaitFinished(count, deadline, bypass::nudge);
        }
    }

    /** Sets going again whatever a failure has stopped. */
    void nudge() {
        for (Worker worker : workers) {
            worker.nudge();
        }
    }

    boolean close(Deadline deadline) {
        refuseToWaitForCallbacks("close()");
        closing = true;
        workers.forEach(Worker::beginClosing);
        // Callbacks may queue more callbacks.
        long count;
        do {
            count = callbacks.queued();
            if (!awaitCallbacks(count, deadline)) {
                return false;
            }
        } while (!callbacks.seal(count));
        // A thread in synchronize() may have found the domain open, and count on the worker that is about to stop.
        start(gracePeriods.needed());
        threads.shutDown();
        workers.forEach(Worker::stop);
        if (!gracePeriods.isInProgress()) {
            stallDetector.stop();
        }
        return true;
    }

    private void refuseToWaitForCallbacks(String operation) {
        refuseInsideSection(operation);
        if (runner.isCurrentThreadInCallback()) {
            throw new IllegalStateException(
                    operation + " inside a callback of RCU domain '" + name + "' would wait for that callback");
        }
    }

    boolean isCurrentThreadReading() {
        return readers.isCurrentThreadReading() || eventLoops.isCurrentThreadALoop();
    }

    void refuseInsideSection(String operation) {
        if (isCurrentThreadReading()) {
            throw new IllegalStateException(operation + " inside a read section of RCU domain '" + name
                    + "' would wait for that section; leave it or go offline first, or use call()");
        }
    }

    void reportNow(Consumer<RcuListener> event) {
        reporter.report(event);
    }

    /** For reports made under a lock, which a listener must not be able to hold up. */
    void reportLater(Consumer<RcuListener> event) {
        reports.add(() -> reporter.report(event));
    }

    boolean isBusy() {
        return gracePeriods.isInProgress() || !workers.stream().allMatch(Worker::isIdle);
    }

    long pendingCallbacks() {
        long invoked = runner.invoked();
        return callbacks.queued() - invoked;
    }

    RcuStats stats() {
        long invoked = runner.invoked();
        GracePeriods.Totals totals = gracePeriods.totals();
        return new StatsSnapshot(
                sequence.get(),
                gracePeriods.needed(),
                totals.count(),
                Duration.ofNanos(totals.nanos()),
                readers.countOpen(),
                callbacks.segments(invoked),
                invoked,
                runner.failed(),
                stallDetector.detected(),
                fences.ordering());
    }
}
