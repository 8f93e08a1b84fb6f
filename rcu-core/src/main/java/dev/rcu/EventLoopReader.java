package dev.rcu;

/**
 * An event loop's registration with a domain (the kernel's Tasks Rude RCU). Whatever runs on the loop is a reader,
 * unmarked and at no cost. In return, every grace period wakes the loop with a marker task and waits until that has run.
 */
public sealed interface EventLoopReader extends AutoCloseable permits EventLoops.Loop {

    /** Stops waiting for the loop, also in the grace period in progress. Its tasks must have stopped reading. */
    @Override
    void close();
}
