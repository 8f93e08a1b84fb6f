package dev.rcu.spring.rollout;

/** How a trial ends, and why. */
public record Verdict(Kind kind, String cause) {

    public enum Kind {
        PROMOTED,
        /** By a judge or an operator. The other instances should hear of it. */
        ROLLED_BACK,
        /** As above, but for a reason that says nothing new about the change. */
        STOPPED,
        /** The change is no longer wanted: the sources have moved on, or the application is ending. */
        WITHDRAWN
    }
}
