package dev.rcu.spring.source;

import org.jspecify.annotations.Nullable;

/** Where the calling thread stands, which decides what the {@code Environment} shows it. */
public interface Viewpoint {

    Snapshot snapshot();

    boolean isInSection();

    /** Whether the thread is building or checking a generation. */
    boolean isBuilding();

    /** Whether what the thread looks up belongs to some bean: one that it is making, starting or checking. */
    boolean isOnRecord();

    /** Notes that this bean, if there is one, depends on the key and all below it. */
    void noteLookup(String key);

    /** Notes that it has listed the keys of the sources. */
    void noteListing();

    /** The key that the bean under construction asked for last. */
    @Nullable
    String lastLookup();
}
