package dev.rcu.spring.source;

import org.jspecify.annotations.Nullable;

/** Where the calling thread stands, which decides what the {@code Environment} shows it. */
public interface Viewpoint {

    Snapshot snapshot();

    boolean isInSection();

    /** Whether the thread is building or checking a generation. */
    boolean isBuilding();

    /** Notes that what the thread is building, if anything, depends on this key and all below it. */
    void noteLookup(String key);

    /** The key that the bean under construction asked for last. */
    @Nullable
    String lastLookup();
}
