package dev.rcu;

/**
 * A thread's registration for quiescent-state-based reclamation. While it is online the thread is always reading, so
 * its reads cost nothing extra, and every grace period waits until it next announces a quiescent state. It must go
 * offline before it blocks for long or waits for a grace period itself.
 *
 * <p>Only the thread that registered may use it. Every method is wait-free.
 */
public sealed interface QsbrReader extends AutoCloseable permits QsbrThread {

    /**
     * Announces that the thread holds nothing that it has read so far. One load, unless a grace period is in progress.
     * Does nothing while offline.
     */
    void quiescentState();

    /** Begins an extended quiescent state, during which the thread must not read. Does nothing if already offline. */
    void offline();

    /** Ends that. Does nothing if already online. */
    void online();

    /** Goes offline for good. */
    @Override
    void close();
}
