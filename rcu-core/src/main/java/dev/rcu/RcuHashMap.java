package dev.rcu;

import static java.util.Objects.requireNonNull;

import java.util.AbstractMap;
import java.util.Collection;
import java.util.Iterator;
import java.util.Set;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A resizable hash map whose look-ups never wait, and that hands each removed or replaced value to a disposer after its
 * last reader. Use values, including the old one that an update returns, inside a section of the map's domain. It takes
 * no null key or value, and its views are weakly consistent.
 *
 * <p>Updaters take turns under one lock, and the functions given to {@code compute} and its relatives run once, under
 * that lock. If values need no disposal, updates are frequent, or an adversary picks the keys, {@code ConcurrentHashMap}
 * is the better choice: buckets here are plain chains.
 *
 * <p>An update of a key that is present throws as {@link RcuDomain#call} would, before it changes anything.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class RcuHashMap<K, V> extends AbstractMap<K, V> implements ConcurrentMap<K, V> {

    private static final String NAME = "An RcuHashMap";

    final RcuDomain domain;

    private final @Nullable Checker checker;
    private final Disposal<V> disposal;
    private final ReentrantLock lock = new HeadroomLock();
    private volatile HashTable<K, V> table = new HashTable<>(HashTable.MIN_BUCKETS);
    private final AtomicInteger size = new AtomicInteger();

    /** Creates an empty map whose removed values go to {@code disposer} in a callback of {@code domain}. */
    public RcuHashMap(RcuDomain domain, Consumer<? super V> disposer) {
        this(domain, Disposal.<V>in(domain, disposer));
    }

    RcuHashMap(RcuDomain domain, Disposal<V> disposal) {
        this.domain = domain;
        this.checker = domain.checker;
        this.disposal = disposal;
    }

    @Override
    public @Nullable V get(Object key) {
        // An update function runs under the lock, which keeps every value in the map.
        if (checker != null && !lock.isHeldByCurrentThread()) {
            checker.checkReading(NAME);
        }
        return find(key);
    }

    /** For a walk that gives out values. */
    <T> Iterator<T> checked(Iterator<T> walk) {
        if (checker == null) {
            return walk;
        }
        BooleanSupplier check = checker.forWalk(NAME);
        return new CheckedIterator<>(walk, () -> lock.isHeldByCurrentThread() || check.getAsBoolean());
    }

    private @Nullable V find(Object key) {
        HashTable.Node<K, V> node = table.find(key);
        return node == null ? null : node.value;
    }

    @Override
    public boolean containsKey(Object key) {
        return table.find(key) != null;
    }

    @Override
    public boolean containsValue(Object value) {
        requireNonNull(value);
        try (ReadSection section = domain.read()) {
            return super.containsValue(value);
        }
    }

    @Override
    public int size() {
        return size.get();
    }

    @Override
    public @Nullable V put(K key, V value) {
        requireNonNull(value);
        return update(key, old -> value).before();
    }

    @Override
    public @Nullable V putIfAbsent(K key, V value) {
        requireNonNull(value);
        V present = find(key);
        return present != null
                ? present
                : update(key, old -> old != null ? old : value).before();
    }

    @Override
    public @Nullable V replace(K key, V value) {
        requireNonNull(value);
        return update(key, old -> old != null ? value : null).before();
    }

    @Override
    public boolean replace(K key, V expected, V value) {
        return replaceIfEqual(key, requireNonNull(expected), requireNonNull(value));
    }

    @Override
    @SuppressWarnings("unchecked") // a key that is only removed is never stored
    public @Nullable V remove(Object key) {
        return update((K) key, old -> null).before();
    }

    @Override
    @SuppressWarnings("unchecked") // as above
    public boolean remove(Object key, @Nullable Object expected) {
        return expected != null && replaceIfEqual((K) key, expected, null);
    }

    private boolean replaceIfEqual(K key, Object expected, @Nullable V value) {
        // Compared under the lock: afterwards the old value may have been disposed of.
        boolean[] matched = {false};
        update(key, old -> {
            matched[0] = old != null && expected.equals(old);
            return matched[0] ? value : old;
        });
        return matched[0];
    }

    @Override
    public @Nullable V computeIfAbsent(K key, Function<? super K, ? extends @Nullable V> create) {
        requireNonNull(create);
        V present = find(key);
        return present != null
                ? present
                : update(key, old -> old != null ? old : create.apply(key)).after();
    }

    @Override
    public @Nullable V computeIfPresent(K key, BiFunction<? super K, ? super V, ? extends @Nullable V> remap) {
        requireNonNull(remap);
        return update(key, old -> old != null ? remap.apply(key, old) : null).after();
    }

    @Override
    public @Nullable V compute(K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> remap) {
        requireNonNull(remap);
        return update(key, old -> remap.apply(key, old)).after();
    }

    @Override
    public @Nullable V merge(K key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> remap) {
        requireNonNull(value);
        requireNonNull(remap);
        return update(key, old -> old != null ? remap.apply(old, value) : value).after();
    }

    @Override
    public void replaceAll(BiFunction<? super K, ? super V, ? extends V> remap) {
        requireNonNull(remap);
        for (K key : keySet()) {
            computeIfPresent(key, (same, old) -> requireNonNull(remap.apply(key, old)));
        }
    }

    private Change<V> update(K key, Remapping<V> remap) {
        if (lock.isHeldByCurrentThread()) {
            throw new IllegalStateException("The map was updated from inside one of its own update functions");
        }
        lock.lock();
        try {
            HashTable.Node<K, V> node = table.find(key);
            if (node == null) {
                V created = remap.apply(null);
                if (created != null) {
                    table.add(HashTable.hash(key), key, created);
                    table = table.fittedTo(size.incrementAndGet());
                }
                return new Change<>(null, created);
            }
            disposal.admit();
            V before = node.value;
            V after = remap.apply(before);
            if (after == null) {
                table.remove(node);
                table = table.fittedTo(size.decrementAndGet());
            } else {
                node.value = after;
            }
            if (after != before) {
                disposal.dispose(before);
            }
            return new Change<>(before, after);
        } finally {
            lock.unlock();
        }
    }

    @Override
    public Set<Entry<K, V>> entrySet() {
        return new MapViews.Entries<>(this);
    }

    @Override
    public Set<K> keySet() {
        return new MapViews.Keys<>(this);
    }

    @Override
    public Collection<V> values() {
        return new MapViews.Values<>(this);
    }

    Iterator<HashTable.Node<K, V>> nodes() {
        return table.nodes();
    }

    private interface Remapping<V> {
        @Nullable
        V apply(@Nullable V old);
    }

    private record Change<V>(@Nullable V before, @Nullable V after) {}
}
