package dev.rcu.spring;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What came of a reload. It holds no property value, and its string is a report. Do not implement it. */
public interface ReloadResult {

    /** What happened or, for a dry run, what would have. */
    Outcome outcome();

    /** Whether this was only a {@linkplain RcuConfig#check() check}. */
    boolean dryRun();

    /**
     * Whether {@link Outcome#APPLIED} means that a trial has begun. The change then serves only a share of the requests,
     * and {@link RcuReloadEvent} comes with the verdict.
     */
    default boolean trial() {
        return false;
    }

    /** The generation that is live afterwards. When a trial begins, that is still the one before. */
    long generation();

    /** The keys that were added, changed or removed, sorted. */
    List<String> changedKeys();

    /** The names of the beans that were rebuilt, dependencies first. Empty after a rejection. */
    List<String> rebuilt();

    /**
     * The changed keys whose old value still serves somewhere, until a restart: those that no protected bean is built from,
     * and those that an ordinary bean, the web server or a condition has copied. The {@link #warnings()} name who has.
     */
    List<String> restartRequired();

    /** Why the reload was rejected. */
    List<Problem> errors();

    /** Who keeps an old value, and what was applied as a restart would apply it but is probably not what was meant. */
    List<Problem> warnings();

    /** The ways a reload can end. */
    enum Outcome {
        /** A new generation is live, or {@linkplain #trial() on trial}. */
        APPLIED,
        /** The configuration is the same as before. */
        UNCHANGED,
        /** The old generation stays live, and all that was built has been closed or, after a trial, will be. */
        REJECTED
    }

    /** One reason for a rejection or a warning. Each part but the cause is null where it is unknown. */
    interface Problem {

        /** The property at fault. */
        @Nullable
        String key();

        /** The file that sets it, or that could not be read. */
        @Nullable
        String file();

        /** The line in that file, from 1. */
        @Nullable
        Integer line();

        /** The bean that could not be built, or that keeps an old value. */
        @Nullable
        String bean();

        /** What is wrong. */
        String cause();
    }
}
