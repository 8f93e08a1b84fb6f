package dev.rcu;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Something to do later, on the one timer thread that all domains share. It must not block. If it throws, it is tried
 * again.
 *
 * <p>This is what a domain recovers by, so it works on a full heap: an alarm is its own list node, and neither setting
 * nor ringing one allocates. If the thread cannot start, the alarms stay, and the next call here tries again. Where a
 * stack overflow could leave a flag set, it is cleared by a plain assignment, which needs no stack.
 */
final class Alarm {

    static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private static final AtomicIntegerFieldUpdater<Alarm> LISTED =
            AtomicIntegerFieldUpdater.newUpdater(Alarm.class, "listed");
    private static final Timer TIMER = new Timer();

    private final Runnable action;
    private volatile long due;
    private volatile boolean cancelled;

    /** One from before it is handed to the timer until just before it rings. */
    private volatile int listed;

    private @Nullable Alarm next;

    Alarm(Runnable action) {
        this.action = action;
    }

    /** Has it ring once more, at the time that was asked for last. Lock-free, but it may start the thread. */
    void set(long nanos) {
        due = System.nanoTime() + nanos;
        cancelled = false;
        if (LISTED.compareAndSet(this, 0, 1)) {
            boolean handedOver = false;
            try {
                TIMER.add(this);
                handedOver = true;
            } finally {
                if (!handedOver) {
                    listed = 0;
                }
            }
        }
        TIMER.rouse();
    }

    void setIfUnset(long nanos) {
        if (listed == 0 || cancelled) {
            set(nanos);
        } else {
            reviveTimer();
        }
    }

    /** Lets the timer's thread end at once, if nothing else is set. */
    void cancel() {
        cancelled = true;
        TIMER.lingers = false;
        LockSupport.unpark(TIMER.thread);
    }

    /** For whoever counts on an alarm that was set while no thread could be started. */
    static void reviveTimer() {
        if (TIMER.thread == null && TIMER.inbox.get() != null) {
            TIMER.rouse();
        }
    }

    private static final class Timer implements Runnable {

        private static final AtomicReferenceFieldUpdater<Timer, @Nullable Thread> THREAD =
                AtomicReferenceFieldUpdater.newUpdater(Timer.class, Thread.class, "thread");
        private static final long KEEP_ALIVE_NANOS = TimeUnit.SECONDS.toNanos(5);

        final AtomicReference<@Nullable Alarm> inbox = new AtomicReference<>();
        volatile @Nullable Thread thread;
        volatile boolean lingers;

        /** For the thread alone, which ends only when this is empty. */
        private @Nullable Alarm pending;

        void add(Alarm alarm) {
            lingers = true;
            Alarm first;
            do {
                first = inbox.get();
                alarm.next = first;
            } while (!inbox.compareAndSet(first, alarm));
        }

        void rouse() {
            Thread running = thread;
            if (running != null) {
                LockSupport.unpark(running);
                return;
            }
            boolean claimed = false;
            try {
                Thread fresh = Daemons.shared("rcu-timer", this);
                claimed = THREAD.compareAndSet(this, null, fresh);
                if (claimed) {
                    fresh.start();
                }
            } catch (Error noRoom) {
                if (claimed) {
                    thread = null;
                }
                // Unlike a lack of threads, this is the caller's own trouble, and it must not count on the alarm.
                if (noRoom instanceof StackOverflowError) {
                    throw noRoom;
                }
            }
        }

        @Override
        public void run() {
            // An alarm is added before rouse() reads the field, so one of the two sees the other.
            do {
                ringUntilIdle();
                thread = null;
            } while (inbox.get() != null && THREAD.compareAndSet(this, null, Thread.currentThread()));
        }

        private void ringUntilIdle() {
            long busyAt = System.nanoTime();
            while (true) {
                long pause = ringThoseDue(inbox.getAndSet(null));
                long now = System.nanoTime();
                if (pending != null || inbox.get() != null) {
                    busyAt = now;
                } else if (!lingers || now - busyAt >= KEEP_ALIVE_NANOS) {
                    return;
                }
                Thread.interrupted();
                if (inbox.get() == null) {
                    LockSupport.parkNanos(this, pause);
                }
            }
        }

        /** Returns the time until the next. */
        private long ringThoseDue(@Nullable Alarm added) {
            Alarm earlier = pending;
            pending = null;
            return Math.min(ringOrKeep(earlier), ringOrKeep(added));
        }

        private long ringOrKeep(@Nullable Alarm first) {
            long pause = KEEP_ALIVE_NANOS;
            for (Alarm alarm = first, after; alarm != null; alarm = after) {
                after = alarm.next;
                long left = alarm.due - System.nanoTime();
                if (left > 0 && !alarm.cancelled) {
                    alarm.next = pending;
                    pending = alarm;
                    pause = Math.min(pause, left);
                } else {
                    alarm.next = null;
                    alarm.listed = 0;
                    ring(alarm);
                }
            }
            return pause;
        }

        /** Whoever sets it just now may have it ring early, but never not at all. */
        private void ring(Alarm alarm) {
            try {
                if (!alarm.cancelled) {
                    alarm.action.run();
                }
            } catch (Throwable passing) {
                alarm.set(RETRY_NANOS);
            }
        }
    }
}
