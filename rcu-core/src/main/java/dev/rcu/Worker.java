package dev.rcu;

import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for a kernel thread: runs a job on an executor, one step at a time and never twice at once. Between steps
 * it holds no thread, so one executor can serve several workers and domains.
 *
 * <p>Whatever fails, it ends up idle or asleep with its {@link Alarm} set, and then tries again.
 */
final class Worker {

    /** A step's answer when the worker may go idle. */
    static final long REST = -1;

    /** How long an executor may sit on a task before it is thought to have dropped it, or to have no thread for it. */
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private static final long MAX_PATIENCE_NANOS = TimeUnit.MINUTES.toNanos(1);

    private static final AtomicReferenceFieldUpdater<Worker, State> STATE =
            AtomicReferenceFieldUpdater.newUpdater(Worker.class, State.class, "state");

    interface Job {

        /** Does some work, or takes up what a failed step has left. Returns the nanoseconds until the next, or {@link #REST}. */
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
    private final @Nullable SuppliedExecutor supplied;
    private final Context context;
    private final Alarm alarm = new Alarm(this::onAlarm);
    private final AtomicInteger blockingTheExecutor = new AtomicInteger();
    private volatile State state = State.IDLE;

    /** Set after the state becomes QUEUED and cleared before it becomes anything else. */
    private volatile @Nullable Submission submission;

    private volatile boolean closing;

    Worker(String role, Job job, @Nullable Executor supplied, Context context) {
        this.role = role;
        this.job = job;
        this.supplied = supplied == null ? null : new SuppliedExecutor(supplied);
        this.context = context;
    }

    /** Call this before adding work, in case the stack has no room left to {@link #wake} afterwards. */
    void expectWork() {
        Submission waiting = submission;
        if (state == State.IDLE || (waiting != null && waiting.stranded)) {
            alarm.setIfUnset(Alarm.RETRY_NANOS);
        }
    }

    /** Starts an idle worker. Never blocks, never runs the job on this thread, and leaves a failure to the alarm. */
    void wake() {
        submitIf(State.IDLE);
        Alarm.reviveTimer();
    }

    /** Also cuts a pause short. */
    void hurry() {
        submitIf(State.SLEEPING);
        wake();
    }

    private void submitIf(State expected) {
        if (state != expected || !STATE.compareAndSet(this, expected, State.QUEUED)) {
            return;
        }
        Submission next = null;
        try {
            context.failurePoint().run();
            next = new Submission();
            submission = next;
            context.onActivity().run();
            next.submit();
        } catch (Error passing) {
            // Once it exists it may have been handed over after all, so it stays, and is offered again.
            if (next == null) {
                state = State.IDLE;
            } else {
                next.stranded = true;
            }
            alarm.set(Alarm.RETRY_NANOS);
        }
    }

    private void onAlarm() {
        Submission waiting = submission;
        if (waiting != null) {
            waiting.offerAgainIfDue();
        } else if (job.hasWork()) {
            hurry();
        } else {
            submitIf(State.SLEEPING);
        }
    }

    /** For a thread that waits for this worker, in case a failure has left it with no alarm. */
    void nudge() {
        Submission waiting = submission;
        if (waiting != null) {
            waiting.offerAgainIfDue();
        } else if (job.hasWork()) {
            hurry();
        }
        Alarm.reviveTimer();
    }

    private void runStep() {
        state = State.RUNNING;
        long pause = Alarm.RETRY_NANOS;
        try {
            pause = supplied == null ? job.step() : supplied.step(job);
        } catch (Error passing) {
            // The next step takes it up.
        } finally {
            if (pause > 0) {
                state = State.SLEEPING;
                alarm.set(pause);
            } else {
                // Work is added before wake() reads the state, so one of the two sees the other.
                state = State.IDLE;
                if (job.hasWork()) {
                    wake();
                }
            }
        }
    }

    /** Whether the executor may have no other thread for the next step than this one, which waits for that step. */
    boolean mayNeedThisThread() {
        Submission waiting = submission;
        return supplied != null
                && (supplied.runsAStepOnThisThread()
                        || (waiting != null && waiting.isOverdue() && supplied.mayOwnThisThread()));
    }

    @Nullable
    Executor executor() {
        return supplied == null ? null : supplied.executor;
    }

    /** Until {@link #endBypass}, the steps run on the domain's own threads. */
    void beginBypass() {
        blockingTheExecutor.incrementAndGet();
    }

    void endBypass() {
        blockingTheExecutor.decrementAndGet();
    }

    /** From now on an executor that fails is bypassed: it has probably been shut down first. */
    void beginClosing() {
        closing = true;
        hurry();
        alarm.set(0);
    }

    /** For when it has nothing more to do. */
    void stop() {
        if (state == State.IDLE) {
            alarm.cancel();
        }
    }

    boolean isIdle() {
        return state == State.IDLE && !job.hasWork();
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
            BooleanSupplier isAwaited,
            Runnable onActivity,
            Runnable failurePoint) {}

    /** One step on its way to the executor. It runs once, however often it is submitted. */
    final class Submission implements Runnable {

        private final long since = context.executorClock().getAsLong();
        private final long realSince = System.nanoTime();
        private final AtomicBoolean started = new AtomicBoolean();
        private volatile @Nullable Class<?> refusal;

        /** Whether it is known not to be with the executor. */
        private volatile boolean stranded;

        /** The age at which an executor that has taken it is given it again, in case it has dropped it. */
        private volatile long repeatAfter = Long.MAX_VALUE;

        long waited() {
            return context.executorClock().getAsLong() - since;
        }

        private void submit() {
            stranded = false;
            repeatAfter = Long.MAX_VALUE;
            if (supplied == null || isBypassing()) {
                context.threads().run(this);
            } else {
                // The user's executor may block or run the task in place, so it is called from a thread of ours.
                context.failurePoint().run();
                Couriers.run(() -> offerTo(supplied.executor));
            }
            if (closing) {
                alarm.setIfUnset(Alarm.RETRY_NANOS);
            }
        }

        private long age() {
            return System.nanoTime() - realSince;
        }

        private boolean isOverdue() {
            return age() > PATIENCE_NANOS;
        }

        private boolean isBypassing() {
            return supplied != null
                    && (blockingTheExecutor.get() > 0
                            || (isOverdue() && context.isAwaited().getAsBoolean() && Bypass.blocks(supplied.executor))
                            || (closing && (refusal != null || supplied.isShutDown() || isOverdue())));
        }

        private void offerAgainIfDue() {
            if (stranded || isBypassing() || age() > repeatAfter) {
                boolean submitted = false;
                try {
                    submit();
                    submitted = true;
                } catch (Error passing) {
                    alarm.set(Alarm.RETRY_NANOS);
                } finally {
                    if (!submitted) {
                        stranded = true;
                    }
                }
            } else if (closing) {
                alarm.setIfUnset(Alarm.RETRY_NANOS);
            }
        }

        private void offerTo(Executor executor) {
            try {
                executor.execute(this);
                // Ever more rarely, so that few copies pile up in an executor that is only busy.
                long age = age();
                repeatAfter = age + Math.max(PATIENCE_NANOS, Math.min(age, MAX_PATIENCE_NANOS));
            } catch (Throwable failure) {
                refusal = failure.getClass();
                stranded = true;
                if (!started.get()) {
                    alarm.set(closing ? 0 : Alarm.RETRY_NANOS);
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

        HoldoutSnapshot identify() {
            Class<?> reason = refusal;
            return HoldoutSnapshot.of(
                    role + " executor "
                            + (reason == null ? "has not started the task" : "refuses with " + reason.getName()),
                    null);
        }
    }
}
