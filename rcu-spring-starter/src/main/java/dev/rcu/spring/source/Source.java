package dev.rcu.spring.source;

import org.jspecify.annotations.Nullable;
import org.springframework.core.env.PropertySource;

/** A property source that belongs to snapshots. Those in which its content is the same share this object. */
final class Source {

    final SourceKind kind;

    /** As its loader or post-processor made it, before anybody wrapped it. */
    final PropertySource<?> made;

    /** What {@link #made} held at first, to tell its maker's entries from those that the application has put in. */
    final PropertySource<?> pristine;

    /** The class that a faithful replay makes, also where {@link #made} has been patched. */
    final Class<?> type;

    /** What {@link #made} was at start-up. */
    final @Nullable PropertySource<?> first;

    /** What the {@code Environment} shows, or null for whatever the application has under this name. */
    volatile @Nullable PropertySource<?> shown;

    Source(
            SourceKind kind,
            PropertySource<?> made,
            PropertySource<?> pristine,
            Class<?> type,
            @Nullable PropertySource<?> first) {
        this.kind = kind;
        this.made = made;
        this.pristine = pristine;
        this.type = type;
        this.first = first;
    }

    static Source of(SourceKind kind, PropertySource<?> made, @Nullable PropertySource<?> first) {
        return new Source(kind, made, Contents.copyIfWritable(made), made.getClass(), first);
    }

    String name() {
        return made.getName();
    }

    Source shownThrough(Wrappers wrappers) {
        shown = wrappers.apply(made, first);
        return this;
    }

    Source as(SourceKind other) {
        if (other == kind) {
            return this;
        }
        Source same = new Source(other, made, pristine, type, first);
        same.shown = shown;
        return same;
    }
}
