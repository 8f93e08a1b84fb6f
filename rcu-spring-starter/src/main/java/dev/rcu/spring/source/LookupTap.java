package dev.rcu.spring.source;

import java.util.AbstractMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.MapPropertySource;

/**
 * An empty source at the head of an {@code Environment} that hears every look-up, and whoever lists the keys. It is a map
 * because that is what most who list look for, and because the binder is unsure of a source that it cannot enumerate.
 */
public final class LookupTap extends MapPropertySource {

    public LookupTap(String name, Consumer<String> onLookup, Runnable onListing) {
        super(name, new Ear(onLookup, onListing));
    }

    private static final class Ear extends AbstractMap<String, Object> {

        private final Consumer<String> onLookup;
        private final Runnable onListing;

        Ear(Consumer<String> onLookup, Runnable onListing) {
            this.onLookup = onLookup;
            this.onListing = onListing;
        }

        @Override
        public @Nullable Object get(Object key) {
            onLookup.accept(String.valueOf(key));
            return null;
        }

        @Override
        public boolean containsKey(Object key) {
            return get(key) != null;
        }

        @Override
        public int size() {
            return 0;
        }

        @Override
        public Set<String> keySet() {
            onListing.run();
            return Set.of();
        }

        @Override
        public Set<Map.Entry<String, Object>> entrySet() {
            onListing.run();
            return Set.of();
        }
    }
}
