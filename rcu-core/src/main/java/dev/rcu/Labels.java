package dev.rcu;

import org.jspecify.annotations.Nullable;

/** Asks the user's labels. One that fails, as an unloaded plug-in's does, must not keep a stall from being reported. */
final class Labels {

    private Labels() {}

    static String describe(ReaderLabel label) {
        try {
            return String.valueOf(label.describe());
        } catch (RuntimeException | Error failure) {
            return "detached section whose label threw " + failure.getClass().getName();
        }
    }

    static @Nullable Thread threadOf(@Nullable ReaderLabel label) {
        try {
            return label == null ? null : label.thread();
        } catch (RuntimeException | Error failure) {
            return null;
        }
    }
}
