package dev.rcu.spring.source;

import static java.util.Objects.requireNonNullElse;

import java.util.Collection;
import java.util.Enumeration;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for the JVM's system properties while a post-processor runs again, and gives that thread a copy of its own.
 * All other threads reach the real ones. Undoing the writes afterwards would show them meanwhile, and undo other threads'.
 */
@SuppressWarnings({"UnsynchronizedOverridesSynchronized", "serial"}) // the target does the locking
final class DivertedProperties extends Properties {

    private static final ThreadLocal<@Nullable Properties> COPY = new ThreadLocal<>();

    private final Properties real;

    /** Guarded by the class. Several applications in one JVM may reload at once. */
    private int users;

    private DivertedProperties(Properties real) {
        this.real = real;
    }

    static void during(Properties copy, Runnable work) {
        DivertedProperties installed = install();
        COPY.set(copy);
        try {
            work.run();
        } finally {
            COPY.remove();
            uninstall(installed);
        }
    }

    private static synchronized DivertedProperties install() {
        Properties current = System.getProperties();
        DivertedProperties diverted =
                current instanceof DivertedProperties ours ? ours : new DivertedProperties(current);
        diverted.users++;
        System.setProperties(diverted);
        return diverted;
    }

    @SuppressWarnings("ReferenceEquality")
    private static synchronized void uninstall(DivertedProperties diverted) {
        diverted.users--;
        if (diverted.users == 0 && System.getProperties() == diverted) {
            System.setProperties(diverted.real);
        }
    }

    private Properties target() {
        return requireNonNullElse(COPY.get(), real);
    }

    @Override
    public @Nullable String getProperty(String key) {
        return target().getProperty(key);
    }

    @Override
    public String getProperty(String key, String otherwise) {
        return target().getProperty(key, otherwise);
    }

    @Override
    public @Nullable Object get(Object key) {
        return target().get(key);
    }

    @Override
    public Object getOrDefault(Object key, Object otherwise) {
        return target().getOrDefault(key, otherwise);
    }

    @Override
    public boolean containsKey(Object key) {
        return target().containsKey(key);
    }

    @Override
    public boolean contains(Object value) {
        return target().containsValue(value);
    }

    @Override
    public boolean containsValue(Object value) {
        return target().containsValue(value);
    }

    @Override
    public int size() {
        return target().size();
    }

    @Override
    public boolean isEmpty() {
        return target().isEmpty();
    }

    @Override
    public Enumeration<Object> keys() {
        return target().keys();
    }

    @Override
    public Enumeration<Object> elements() {
        return target().elements();
    }

    @Override
    public Enumeration<?> propertyNames() {
        return target().propertyNames();
    }

    @Override
    public Set<String> stringPropertyNames() {
        return target().stringPropertyNames();
    }

    @Override
    public Set<Object> keySet() {
        return target().keySet();
    }

    @Override
    public Collection<Object> values() {
        return target().values();
    }

    @Override
    public Set<Map.Entry<Object, Object>> entrySet() {
        return target().entrySet();
    }

    @Override
    public void forEach(BiConsumer<? super Object, ? super Object> action) {
        target().forEach(action);
    }

    @Override
    public @Nullable Object put(Object key, Object value) {
        return target().put(key, value);
    }

    @Override
    public @Nullable Object putIfAbsent(Object key, Object value) {
        return target().putIfAbsent(key, value);
    }

    @Override
    public void putAll(Map<?, ?> entries) {
        target().putAll(entries);
    }

    @Override
    public @Nullable Object remove(Object key) {
        return target().remove(key);
    }

    @Override
    public boolean remove(Object key, Object value) {
        return target().remove(key, value);
    }

    @Override
    public @Nullable Object replace(Object key, Object value) {
        return target().replace(key, value);
    }

    @Override
    public boolean replace(Object key, Object before, Object value) {
        return target().replace(key, before, value);
    }

    @Override
    public void replaceAll(BiFunction<? super Object, ? super Object, ?> function) {
        target().replaceAll(function);
    }

    @Override
    public @Nullable Object computeIfAbsent(Object key, Function<? super Object, ?> function) {
        return target().computeIfAbsent(key, function);
    }

    @Override
    public @Nullable Object computeIfPresent(Object key, BiFunction<? super Object, ? super Object, ?> function) {
        return target().computeIfPresent(key, function);
    }

    @Override
    public @Nullable Object compute(Object key, BiFunction<? super Object, ? super Object, ?> function) {
        return target().compute(key, function);
    }

    @Override
    public @Nullable Object merge(Object key, Object value, BiFunction<? super Object, ? super Object, ?> function) {
        return target().merge(key, value, function);
    }

    @Override
    public void clear() {
        target().clear();
    }

    @Override
    public Object clone() {
        return target().clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return target().equals(other);
    }

    @Override
    public int hashCode() {
        return target().hashCode();
    }

    @Override
    public String toString() {
        return target().toString();
    }
}
