package dev.rcu.spring.source;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.EnumerablePropertySource;

/**
 * An empty source at the head of an {@code Environment} that hears every look-up. It is enumerable because a source that
 * is not would make the binder unsure whether a name has descendants.
 */
final class LookupTap extends EnumerablePropertySource<Object> {

    private final Consumer<String> onLookup;

    LookupTap(Consumer<String> onLookup) {
        super("rcuLookups");
        this.onLookup = onLookup;
    }

    @Override
    public String[] getPropertyNames() {
        return new String[0];
    }

    @Override
    public boolean containsProperty(String name) {
        return getProperty(name) != null;
    }

    @Override
    public @Nullable Object getProperty(String name) {
        onLookup.accept(name);
        return null;
    }
}
