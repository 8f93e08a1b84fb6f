package dev.rcu.spring.reload;

/** Why a reload runs. */
public enum Trigger {
    REQUEST("request"),
    /** A request after which Spring Cloud refreshes its own beans. */
    REFRESH("request"),
    DRY_RUN("dry-run"),
    /** Files have changed, and then held still. */
    FILES("automatic"),
    /** It is time to ask the sources that cannot announce a change, or to ask again. */
    POLL("automatic"),
    /** A lease is running out. */
    LEASE("automatic"),
    /** A trial has ended well. */
    PROMOTION("promotion"),
    /** A trial has ended badly, or the configuration before the live one is wanted back. */
    ROLLBACK("rollback");

    final String tag;

    Trigger(String tag) {
        this.tag = tag;
    }

    /** Whether the thread that runs it has nothing else to do meanwhile. */
    boolean isAskedFor() {
        return this != FILES && this != POLL && this != LEASE;
    }
}
