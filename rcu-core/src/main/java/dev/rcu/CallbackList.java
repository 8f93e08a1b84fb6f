package dev.rcu;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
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

    private static final VarHandle TAIL = Handles.field(MethodHandles.lookup(), "tail", Node.class);

    private volatile Node tail;
    private volatile long ready;
    private volatile long waiting;
    private volatile long done;
    private volatile long taken;

    /** The node before the first one not yet taken. Guarded by the runner's lock. */
    private Node head = new Node(null);

    CallbackList() {
        tail = head;
    }

    /** Returns the callback's number; or zero if the list is sealed, or that number would exceed {@code max}. Lock-free. */
    long append(Runnable callback, long max) {
        Node node = new Node(callback);
        while (true) {
            Node last = tail;
            if (last instanceof Seal || last.number >= max) {
                return 0;
            }
            node.number = last.number + 1;
            if (TAIL.compareAndSet(this, last, node)) {
                Node.NEXT.setRelease(last, node);
                return node.number;
            }
        }
    }

    /** Refuses all further callbacks, unless one has arrived since there were {@code expected}. */
    boolean seal(long expected) {
        Node last = tail;
        return last.number == expected && TAIL.compareAndSet(this, last, new Seal(expected));
    }

    long queued() {
        return tail.number;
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

    /** Removes up to {@code limit} callbacks from DONE; fewer if an appender has yet to link its node. */
    List<Runnable> take(int limit) {
        int available = (int) Math.min(limit, done - head.number);
        List<Runnable> batch = new ArrayList<>(available);
        Node last = head;
        while (batch.size() < available) {
            Node next = (Node) Node.NEXT.getAcquire(last);
            if (next == null) {
                break;
            }
            batch.add(requireNonNull(next.callback));
            next.callback = null;
            // A dead node in the old generation would keep all its successors through every young collection.
            last.next = null;
            last = next;
        }
        head = last;
        taken = last.number;
        return batch;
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

    private static class Node {
        static final VarHandle NEXT = Handles.field(MethodHandles.lookup(), "next", Node.class);

        long number;

        @Nullable
        Runnable callback;

        @SuppressWarnings("UnusedVariable") // through NEXT
        @Nullable
        Node next;

        Node(@Nullable Runnable callback) {
            this.callback = callback;
        }
    }

    private static final class Seal extends Node {
        Seal(long number) {
            super(null);
            this.number = number;
        }
    }
}
