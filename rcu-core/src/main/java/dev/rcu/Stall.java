package dev.rcu;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Something that kept a domain from making progress for longer than its stall timeout. Its string is a report. */
public sealed interface Stall permits StallReport {

    /** The domain's name. */
    String domain();

    /** What is stuck. */
    Kind kind();

    /** Whether the stall was still going on when this report was made. */
    boolean ongoing();

    /** When the wait began. */
    Instant since();

    /** How long the wait had lasted when it was last seen. */
    Duration duration();

    /** The domain's {@link RcuStats#gpSeq} at that time. */
    long gpSeq();

    /** The domain's {@link RcuStats#pendingCallbacks()} at that time. */
    long pendingCallbacks();

    /** Who is in the way: at most 32 of {@link #holdoutCount}. */
    List<Holdout> holdouts();

    /** How many are in the way. */
    int holdoutCount();

    /** The causes that the detector tells apart. */
    enum Kind {
        /** A section has stayed open, so the grace period cannot end. */
        READER,
        /** An executor refuses the domain's task or does not get round to it. */
        EXECUTOR,
        /** A callback has not returned. */
        CALLBACK
    }

    /** One reader, executor or callback that is in the way. */
    sealed interface Holdout permits HoldoutSnapshot {

        /** What it is: a section's label, an executor's role, or a callback's class. */
        String description();

        /** The name of its thread, if it is on one. */
        @Nullable
        String thread();

        /** That thread's stack; empty without a thread. */
        List<StackTraceElement> stack();
    }
}
