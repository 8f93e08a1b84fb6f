package dev.rcu.spring.reload;

/** Why a reload runs. */
enum Trigger {
    REQUEST("request"),
    DRY_RUN("dry-run"),
    /** Files have changed, and then held still. */
    FILES("automatic"),
    /** It is time to ask the sources that cannot announce a change, or to ask again. */
    POLL("automatic"),
    /** A lease is running out. */
    LEASE("automatic");

    final String tag;

    Trigger(String tag) {
        this.tag = tag;
    }
}
