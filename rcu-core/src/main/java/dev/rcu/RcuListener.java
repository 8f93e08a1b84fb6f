package dev.rcu;

/**
 * Hears of a domain's troubles. Each method logs by default, through the {@link System.Logger} named {@code dev.rcu}.
 * Calls come from the domain's threads, or from the one that misuses it, and should return soon; what they throw is logged and otherwise ignored.
 */
public interface RcuListener {

    /** A stall was detected, or goes on. Each repeat comes after three times the previous interval. */
    default void onStall(Stall stall) {
        Reporter.warn(stall.toString(), null);
    }

    /** A callback threw. The other callbacks still run. */
    default void onCallbackFailure(String domain, Throwable failure) {
        Reporter.warn("A callback of RCU domain '" + domain + "' failed", failure);
    }

    /** Checking mode found a mistake. The exception has its stack, and its cause that of the earlier step, if any. */
    default void onMisuse(String domain, Throwable misuse) {
        Reporter.warn("RCU domain '" + domain + "' is being misused", misuse);
    }

    /** A thread ended with a section open. The domain has closed the section for it. */
    default void onReaderDeath(String domain, String thread) {
        Reporter.warn(
                "Thread \"%s\" ended inside a read section of RCU domain '%s'; open sections with try-with-resources"
                        .formatted(Reporter.printable(thread), domain),
                null);
    }
}
