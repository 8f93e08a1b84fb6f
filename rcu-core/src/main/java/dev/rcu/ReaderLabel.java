package dev.rcu;

import org.jspecify.annotations.Nullable;

/**
 * Tells a stall report who is behind a detached section. It is asked during a stall, on another thread. Checking mode also
 * asks for its {@link #thread()} during reads, so that must itself read nothing of the domain's.
 */
@FunctionalInterface
public interface ReaderLabel {

    /** A short description of the work, such as {@code GET /quotes}. It appears in logs, so leave secrets out. */
    String describe();

    /** The thread doing the work at this moment, if any. The report shows its stack. */
    default @Nullable Thread thread() {
        return null;
    }
}
