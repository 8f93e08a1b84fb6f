package dev.rcu.spring.reload;

/** Why a reload runs. */
enum Trigger {
    REQUEST("request"),
    /** A request after which Spring Cloud refreshes its own beans. */
    REFRESH("request"),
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

    /** Whether somebody waits for the result. */
    boolean isAskedFor() {
        return this == REQUEST || this == REFRESH || this == DRY_RUN;
    }
}
