package dev.rcu;

import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for a kernel thread: runs a job on an executor, one step at a time and never twice at once. Between steps
 * it holds no thread, so one executor can serve several workers and domains.
 */
final class Worker {

    /** A step's answer when the worker may go idle. */
    static final long REST = -1;

    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    interface Job {
        /** Does some work. Returns the nanoseconds until the next step, or {@link #REST}. */
        long step();

        boolean hasWork();
    }

    private enum State {
        IDLE,
        QUEUED,
        RUNNING,
        SLEEPING
    }

    private final String role;
    private final Job job;
    private final @Nullable Executor supplied;
    private final Context context;
    private final AtomicReference<State> state = new AtomicReference<>(State.IDLE);

    /** Set after the state becomes QUEUED and cleared before it becomes anything else. */
    private volatile @Nullable Submission submission;

    private volatile boolean closing;

    Worker(String role, Job job, @Nullable Executor supplied, Context context) {
        this.role = role;
        this.job = job;
        this.supplied = supplied;
        this.context = context;
    }

    /** Starts an idle worker. Never blocks, and never runs the job on this thread. */
    void wake() {
        submitIf(State.IDLE);
    }

    /** Also cuts a pause short. */
    void hurry() {
        submitIf(State.IDLE);
        submitIf(State.SLEEPING);
    }

    private void submitIf(State expected) {
        if (state.get() == expected && state.compareAndSet(expected, State.QUEUED)) {
            Submission next = new Submission();
            submission = next;
            context.onActivity().run();
            next.submit();
        }
    }

    private void runStep() {
        state.set(State.RUNNING);
        long pause = RETRY_NANOS;
        try {
            pause = job.step();
        } finally {
            if (pause > 0) {
                state.set(State.SLEEPING);
                context.threads().schedule(() -> submitIf(State.SLEEPING), pause);
            } else {
                // Work is added before wake() reads the state, so one of the two sees the other.
                state.set(State.IDLE);
                if (job.hasWork()) {
                    wake();
                }
            }
        }
    }

    /** From now on a refusing executor is bypassed: it has probably been shut down first. */
    void beginClosing() {
        closing = true;
        Submission waiting = submission;
        if (waiting != null) {
            waiting.submit();
        }
        hurry();
    }

    boolean isIdle() {
        return state.get() == State.IDLE;
    }

    /** The task that waits for the executor, if any. */
    @Nullable
    Submission submission() {
        return submission;
    }

    /** What all of a domain's workers share. */
    record Context(
            String domain,
            DomainThreads threads,
            LongSupplier clock,
            LongSupplier executorClock,
            Runnable onActivity) {}

    /** One step on its way to the executor. It runs once, however often it is submitted. */
    final class Submission implements Runnable {

        private final long since = context.executorClock().getAsLong();
        private final AtomicBoolean started = new AtomicBoolean();
        private volatile @Nullable String refusal;

        long waited() {
            return context.executorClock().getAsLong() - since;
        }

        void submit() {
            // The user's executor may block or run the task in place, so it is called from a thread of ours.
            context.threads().run(supplied == null ? this : () -> offerTo(supplied));
        }

        private void offerTo(Executor executor) {
            try {
                executor.execute(this);
            } catch (RuntimeException e) {
                refusal = e.getClass().getName();
                if (closing) {
                    run();
                } else if (!started.get()) {
                    context.threads().schedule(this::submit, RETRY_NANOS);
                }
            }
        }

        @Override
        public void run() {
            if (started.compareAndSet(false, true)) {
                submission = null;
                runStep();
            }
        }

        Culprit identify() {
            String reason = refusal;
            return Culprit.of(
                    role + " executor " + (reason == null ? "has not started the task" : "refuses with " + reason),
                    null);
        }
    }
}
