package dev.rcu;

import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The update side of a domain: wires the parts together, and guards the waits that could never end. */
final class Engine {

    final String name;
    final GpSequence sequence;
    final Readers readers;
    final DomainThreads threads;
    final CallbackRunner runner;
    final GracePeriods gracePeriods;
    final StallDetector stallDetector;
    final List<Worker> workers;

    private final CallbackList callbacks = new CallbackList();
    private final Reporter reporter;
    private volatile boolean closing;

    Engine(Options options) {
        name = options.name;
        reporter = new Reporter(options.listener);
        sequence = GpSequence.startingAt(options.initialSequence);
        readers = new Readers(sequence, options.residents);
        threads = new DomainThreads(name);
        stallDetector = new StallDetector(this, options.stallTimeout, options.clock);
        Worker.Context context = new Worker.Context(threads, options.clock, stallDetector::arm);
        runner = new CallbackRunner(
                callbacks,
                options,
                context,
                failure -> reporter.report(listener -> listener.onCallbackFailure(name, failure)));
        int fanout = options.fanout;
        Consumer<String> onDeath = thread -> reportLater(listener -> listener.onReaderDeath(name, thread));
        gracePeriods = new GracePeriods(
                sequence,
                () -> new Holdouts(readers, fanout, onDeath),
                callbacks,
                runner,
                options.gracePeriodExecutor,
                context);
        workers = Stream.concat(Stream.of(gracePeriods.worker), runner.workers().stream())
                .toList();
    }

    boolean synchronize(Deadline deadline) {
        refuseInsideSection("synchronize()");
        long target = gracePeriods.request();
        // The worker may need the very thread that this callback is on, and a closed domain has no worker.
        return (closing || runner.isCurrentThreadInCallback())
                ? gracePeriods.drive(target, deadline)
                : gracePeriods.await(target, deadline);
    }

    void synchronizeExpedited() {
        refuseInsideSection("synchronizeExpedited()");
        gracePeriods.drive(gracePeriods.request(), Deadline.NEVER);
    }

    void call(Runnable callback) {
        if ((closing && !runner.isCurrentThreadInCallback()) || !callbacks.append(callback)) {
            throw new IllegalStateException("RCU domain '" + name + "' is closed; the callback was not queued");
        }
        gracePeriods.worker.wake();
    }

    boolean barrier(Deadline deadline) {
        refuseToWaitForCallbacks("barrier()");
        return awaitCallbacks(callbacks.queued(), deadline);
    }

    private boolean awaitCallbacks(long count, Deadline deadline) {
        if (count > callbacks.done()) {
            gracePeriods.worker.hurry();
        }
        return runner.awaitFinished(count, deadline);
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
        // A thread in synchronize() made its request before it saw the domain open, and counts on the worker.
        if (!gracePeriods.drive(gracePeriods.needed(), deadline)) {
            return false;
        }
        threads.shutDown();
        return true;
    }

    private void refuseToWaitForCallbacks(String operation) {
        refuseInsideSection(operation);
        if (runner.isCurrentThreadInCallback()) {
            throw new IllegalStateException(
                    operation + " inside a callback of RCU domain '" + name + "' would wait for that callback");
        }
    }

    private void refuseInsideSection(String operation) {
        if (readers.isCurrentThreadReading()) {
            throw new IllegalStateException(operation + " inside a read section of RCU domain '" + name
                    + "' would wait for that section; close it first, or use call()");
        }
    }

    /** For reports made under a lock, which a listener must not be able to hold up. */
    void reportLater(Consumer<RcuListener> event) {
        threads.report(() -> reporter.report(event));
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
        return new Counters(
                sequence.get(),
                gracePeriods.needed(),
                totals.count(),
                Duration.ofNanos(totals.nanos()),
                readers.countOpen(),
                callbacks.segments(invoked),
                invoked,
                runner.failed(),
                stallDetector.detected());
    }
}
