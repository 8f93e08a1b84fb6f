package dev.rcu;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The kernel's {@code rcu_segcblist}: one queue, cut into four segments. Callbacks are numbered from one as they
 * arrive, so a segment's end is just a number and advancing a segment moves nothing.
 *
 * <pre>
 *  finished |  DONE  |  WAIT  | NEXT_READY |  NEXT  |
 *                  done    waiting       ready   queued()
 * </pre>
 *
 * Any thread may append. The grace period's driver moves the marks, and {@link CallbackRunner} consumes the front.
 */
final class CallbackList {

    private static final VarHandle TAIL = Handles.field(MethodHandles.lookup(), "tail", Chunk.class);
    private static final VarHandle CALLBACK = MethodHandles.arrayElementVarHandle(Runnable[].class);
    private static final long SEALED = Long.MIN_VALUE;

    private final Object rescue = new Object();

    /** The last number given out, with {@link #SEALED} set once there will be no more. */
    private final AtomicLong last = new AtomicLong();

    /** Moves on only when all its numbers have been given out. */
    private volatile Chunk tail;

    private volatile long ready;
    private volatile long waiting;
    private volatile long done;
    private volatile long taken;

    /** Guarded by the runner's lock. */
    private Chunk head = new Chunk(0);

    static {
        // The first use of each handle allocates, which must not happen with a number in hand.
        CallbackList rehearsal = new CallbackList();
        rehearsal.append(() -> {}, 1);
        rehearsal.take(new Runnable[1]);
        new AtomicReference<>().getAndSet(null);
    }

    CallbackList() {
        tail = head;
    }

    /** Returns the callback's number; or zero if the list is sealed, or that number would exceed {@code max}. Lock-free. */
    long append(Runnable callback, long max) {
        while (true) {
            Chunk chunk = tail;
            long count = last.get();
            if (count < 0 || count >= max) {
                return 0;
            }
            // Room first: running out of memory with a number in hand would leave a gap that nothing could pass.
            if (count - chunk.before >= Chunk.SIZE) {
                TAIL.compareAndSet(this, chunk, chunk.successor());
            } else if (tryAppend(chunk, count, callback)) {
                return count + 1;
            }
        }
    }

    private boolean tryAppend(Chunk chunk, long count, Runnable callback) {
        int index = (int) (count - chunk.before);
        if (!last.compareAndSet(count, count + 1)) {
            return false;
        }
        try {
            CALLBACK.setRelease(chunk.callbacks, index, callback);
        } catch (StackOverflowError overflow) {
            // The number is taken, so the place must be filled. The monitor of take() publishes it with no call.
            synchronized (rescue) {
                chunk.callbacks[index] = callback;
            }
        }
        return true;
    }

    /** Refuses all further callbacks, unless one has arrived since there were {@code expected}. */
    boolean seal(long expected) {
        return (last.compareAndExchange(expected, expected | SEALED) & ~SEALED) == expected;
    }

    long queued() {
        return last.get() & ~SEALED;
    }

    long done() {
        return done;
    }

    /** NEXT becomes NEXT_READY. Returns whether that segment now needs a grace period. */
    boolean accelerate() {
        ready = queued();
        return ready > waiting;
    }

    /** NEXT_READY becomes WAIT. */
    void gracePeriodBegins() {
        waiting = ready;
    }

    /** WAIT becomes DONE. */
    void gracePeriodEnded() {
        done = waiting;
    }

    long taken() {
        return taken;
    }

    /**
     * Fills the array from DONE, which must have that many, and returns how far it got: not to the end if an appender has its
     * number but has yet to store its callback. Allocates nothing, so no callback is lost on a full heap.
     */
    int take(Runnable[] batch) {
        synchronized (rescue) {
            return takeStored(batch);
        }
    }

    private int takeStored(Runnable[] batch) {
        long count = taken;
        int size = 0;
        for (; size < batch.length; count++) {
            if (count - head.before == Chunk.SIZE) {
                head = head.unlink();
            }
            int index = (int) (count - head.before);
            Runnable callback = (Runnable) CALLBACK.getAcquire(head.callbacks, index);
            if (callback == null) {
                break;
            }
            batch[size++] = callback;
            head.callbacks[index] = null;
        }
        taken = count;
        return size;
    }

    Map<RcuStats.Segment, Long> segments(long finished) {
        // Front to back, so that no count comes out negative while the marks move.
        long doneEnd = done;
        long waitEnd = waiting;
        long readyEnd = ready;
        return new EnumMap<>(Map.of(
                RcuStats.Segment.DONE, doneEnd - finished,
                RcuStats.Segment.WAIT, waitEnd - doneEnd,
                RcuStats.Segment.NEXT_READY, readyEnd - waitEnd,
                RcuStats.Segment.NEXT, queued() - readyEnd));
    }

    /** A stretch of the queue. Arrays keep a flood small, and spare the collector one long chain. */
    private static final class Chunk {

        static final int SIZE = 256;

        /** How many callbacks came before its first. */
        final long before;

        final @Nullable Runnable[] callbacks = new Runnable[SIZE];
        private final AtomicReference<@Nullable Chunk> next = new AtomicReference<>();

        Chunk(long before) {
            this.before = before;
        }

        Chunk successor() {
            return requireNonNull(next.updateAndGet(known -> known != null ? known : new Chunk(before + SIZE)));
        }

        /**
         * A dead chunk in the old generation would keep all its successors through every young collection. The tail is past
         * this one, so an appender who still gives it a successor cannot make that the tail.
         */
        Chunk unlink() {
            return requireNonNull(next.getAndSet(null));
        }
    }
}
