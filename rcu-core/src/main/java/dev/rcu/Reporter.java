package dev.rcu;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Calls the user's listener, and keeps its failures away from the engine. */
final class Reporter {

    private final RcuListener listener;

    Reporter(RcuListener listener) {
        this.listener = listener;
    }

    void report(Consumer<RcuListener> event) {
        try {
            event.accept(listener);
        } catch (Throwable failure) {
            try {
                warn("An RcuListener failed", failure);
            } catch (Throwable unlogged) {
                // The log is all that was left.
            }
        }
    }

    static void warn(String message, @Nullable Throwable failure) {
        System.getLogger("dev.rcu").log(System.Logger.Level.WARNING, message, failure);
    }

    /** Thread names and labels may come from a request; they must not forge log lines. */
    static String printable(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", "?");
    }
}
