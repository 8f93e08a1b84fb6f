package dev.rcu.spring.build;

import dev.rcu.spring.graph.Reads;
import dev.rcu.spring.source.Snapshot;
import dev.rcu.spring.source.Viewpoint;
import org.jspecify.annotations.Nullable;

/** Tells the sources where the calling thread stands among the generations. */
record SourceViewpoint(Builder builder) implements Viewpoint {

    @Override
    public Snapshot snapshot() {
        return builder.generations().views().visible().snapshot();
    }

    @Override
    public boolean isInSection() {
        return builder.generations().views().isInSection();
    }

    @Override
    public boolean isBuilding() {
        return builder.isBuildingOnThisThread();
    }

    @Override
    public boolean isOnRecord() {
        return builder.isOnRecord();
    }

    @Override
    public void noteLookup(String key) {
        builder.noteLookup(key);
    }

    @Override
    public void noteListing() {
        Reads reads = builder.reads();
        if (reads != null) {
            builder.ledger.noteListing(reads);
        } else if (builder.isStartingBeans()) {
            builder.startUp.noteListing();
        }
    }

    @Override
    public @Nullable String lastLookup() {
        Reads reads = builder.reads();
        return reads == null ? null : reads.lastKey();
    }
}
