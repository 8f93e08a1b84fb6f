package dev.rcu.spring.generation;

import dev.rcu.spring.source.Snapshot;
import dev.rcu.spring.source.Viewpoint;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Tells the sources where the calling thread stands among the generations. */
record SourceViewpoint(Supplier<ThreadViews> views) implements Viewpoint {

    @Override
    public Snapshot snapshot() {
        return views.get().visible().snapshot();
    }

    @Override
    public boolean isInSection() {
        return views.get().isInSection();
    }

    @Override
    public boolean isBuilding() {
        return views.get().build() != null;
    }

    @Override
    public void noteLookup(String key) {
        Build build = views.get().build();
        if (build != null) {
            build.noteLookup(key);
        }
    }

    @Override
    public @Nullable String lastLookup() {
        Build build = views.get().build();
        Creation creation = build == null ? null : build.recording();
        return creation == null ? null : creation.lastKey;
    }
}
