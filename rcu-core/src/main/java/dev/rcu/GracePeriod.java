package dev.rcu;

import com.google.errorprone.annotations.CanIgnoreReturnValue;

/**
 * The first full grace period after a given moment, for an updater that would rather poll than wait or queue a
 * callback. Taking one requests nothing: on a busy domain it will elapse anyway.
 */
public final class GracePeriod {

    private final Engine engine;
    private final long target;

    GracePeriod(Engine engine) {
        this.engine = engine;
        this.target = engine.sequence.target();
    }

    /** Makes sure that it will elapse ({@code start_poll_synchronize_rcu}), and returns it. Never waits. */
    @CanIgnoreReturnValue
    public GracePeriod start() {
        engine.start(target);
        return this;
    }

    /**
     * Whether every section that was open at that moment has closed ({@code poll_state_synchronize_rcu}). A true answer
     * orders memory as {@link RcuDomain#synchronize()} does. Wait-free.
     */
    public boolean hasElapsed() {
        return engine.gracePeriods.hasReached(target);
    }

    /** Waits only if it has not elapsed yet ({@code cond_synchronize_rcu}). */
    public void await() {
        engine.await(target, Deadline.NEVER);
    }

    /** As {@link #await()}, in the manner of {@link RcuDomain#synchronizeExpedited()}. */
    public void awaitExpedited() {
        engine.awaitExpedited(target);
    }
}
