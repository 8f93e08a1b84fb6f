package dev.rcu.spring.source;

import java.util.Collection;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.core.env.CompositePropertySource;
import org.springframework.core.env.PropertySource;

/** Stands in the {@code Environment} for all config data, and answers from the calling thread's snapshot. */
final class SnapshotPropertySource extends CompositePropertySource implements OriginLookup<String> {

    static final String NAME = "rcu";

    private final Supplier<Snapshot> snapshot;

    SnapshotPropertySource(Supplier<Snapshot> snapshot) {
        super(NAME);
        this.snapshot = snapshot;
    }

    /**
     * Boot's binder looks inside a source that is backed by an environment. It then sees each file as a source of its
     * own, as it would without us: a profile's list replaces the base list, and errors know their line.
     */
    @Override
    public Object getSource() {
        return snapshot.get().asEnvironment();
    }

    @Override
    public Collection<PropertySource<?>> getPropertySources() {
        return snapshot.get().sources();
    }

    @Override
    public @Nullable Object getProperty(String name) {
        for (PropertySource<?> source : getPropertySources()) {
            Object value = source.getProperty(name);
            if (value != null) {
                return value;
            }
        }
        return null;
    }

    @Override
    public boolean containsProperty(String name) {
        return getProperty(name) != null;
    }

    @Override
    public String[] getPropertyNames() {
        return snapshot.get().settings().keySet().toArray(String[]::new);
    }

    @Override
    public @Nullable Origin getOrigin(String key) {
        return getPropertySources().stream()
                .filter(source -> source.containsProperty(key))
                .findFirst()
                .map(source -> OriginLookup.getOrigin(source, key))
                .orElse(null);
    }

    @Override
    public void addPropertySource(PropertySource<?> source) {
        throw new UnsupportedOperationException("Config data is read-only; add the source to the Environment instead");
    }

    @Override
    public void addFirstPropertySource(PropertySource<?> source) {
        addPropertySource(source);
    }
}
