package dev.rcu;

import java.time.Duration;

/** A domain's counters. They are read one after another, so on a busy domain they may not add up exactly. */
public sealed interface RcuStats permits StatsSnapshot {

    /** The kernel's {@code gp_seq}: it grows by four with each grace period, and is odd while one is in progress. */
    long gpSeq();

    /** The {@link #gpSeq} that would satisfy every request so far ({@code gp_seq_needed}). */
    long gpSeqNeeded();

    /** Grace periods completed. */
    long gracePeriods();

    /** The time that the completed grace periods took together. */
    Duration gracePeriodTime();

    /** Open sections. Nested sections count once. */
    int activeReaders();

    /** Callbacks that are queued or running. */
    default long pendingCallbacks() {
        long pending = 0;
        for (Segment segment : Segment.values()) {
            pending += pendingCallbacks(segment);
        }
        return pending;
    }

    /** The pending callbacks in one segment. */
    long pendingCallbacks(Segment segment);

    /** Callbacks that have finished, the failed ones included. */
    long invokedCallbacks();

    /** Callbacks that threw. */
    long failedCallbacks();

    /** Stalls detected. One that is reported again counts once. */
    long detectedStalls();

    /** What keeps a reader and an updater from missing each other. See {@link RcuDomain.Builder#fenceFreeReaders}. */
    default Ordering ordering() {
        return Ordering.READER_FENCE;
    }

    /** Who pays for the order between a section's start and its reads, and how. */
    enum Ordering {
        /** Each section begins with a fence. */
        READER_FENCE,
        /** The updater calls Linux's {@code membarrier}. */
        MEMBARRIER,
        /** The updater has the JVM shake hands with each thread, by closing a shared {@code Arena}. */
        HANDSHAKE,
        /** The updater has the JVM stop all threads for a moment. */
        SAFEPOINT
    }

    /** The stages of a pending callback, last first ({@code rcu_segcblist}). */
    enum Segment {
        /** Its grace period is over; it is running or about to. */
        DONE,
        /** It waits for the grace period in progress. */
        WAIT,
        /** It waits for a grace period that has been requested but has not begun. */
        NEXT_READY,
        /** It is queued, and has no grace period yet. */
        NEXT
    }
}
