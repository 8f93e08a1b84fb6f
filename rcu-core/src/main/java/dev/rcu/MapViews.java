package dev.rcu;

import static java.util.Objects.requireNonNull;

import java.util.AbstractCollection;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Collection;
import java.util.Iterator;
import java.util.Map;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The views of an {@link RcuHashMap}. Their streams claim no size, since that may change under them. */
final class MapViews {

    private static final int CONCURRENT = Spliterator.CONCURRENT | Spliterator.NONNULL;

    private MapViews() {}

    static final class Keys<K, V> extends AbstractSet<K> {

        private final RcuHashMap<K, V> map;

        Keys(RcuHashMap<K, V> map) {
            this.map = map;
        }

        @Override
        public Iterator<K> iterator() {
            return new Walk<>(map, node -> node.key);
        }

        @Override
        public Spliterator<K> spliterator() {
            return Spliterators.spliteratorUnknownSize(iterator(), CONCURRENT);
        }

        @Override
        public int size() {
            return map.size();
        }

        @Override
        public boolean contains(Object key) {
            return map.containsKey(key);
        }

        @Override
        public boolean remove(Object key) {
            return map.remove(key) != null;
        }
    }

    static final class Values<K, V> extends AbstractCollection<V> {

        private final RcuHashMap<K, V> map;

        Values(RcuHashMap<K, V> map) {
            this.map = map;
        }

        @Override
        public Iterator<V> iterator() {
            return map.checked(new Walk<>(map, node -> node.value));
        }

        @Override
        public Spliterator<V> spliterator() {
            return Spliterators.spliteratorUnknownSize(iterator(), CONCURRENT);
        }

        @Override
        public int size() {
            return map.size();
        }

        @Override
        public boolean contains(@Nullable Object value) {
            return value != null && map.containsValue(value);
        }

        @Override
        public boolean remove(Object value) {
            try (ReadSection section = map.domain.read()) {
                return super.remove(value);
            }
        }

        @Override
        public boolean removeAll(Collection<?> others) {
            return removeIf(others::contains);
        }

        @Override
        public boolean retainAll(Collection<?> others) {
            return removeIf(Predicate.not(others::contains));
        }

        @Override
        public boolean removeIf(Predicate<? super V> test) {
            requireNonNull(test);
            return map.entrySet().removeIf(entry -> test.test(entry.getValue()));
        }

        @Override
        public void clear() {
            map.keySet().clear();
        }
    }

    static final class Entries<K, V> extends AbstractSet<Map.Entry<K, V>> {

        private final RcuHashMap<K, V> map;

        Entries(RcuHashMap<K, V> map) {
            this.map = map;
        }

        @Override
        public Iterator<Map.Entry<K, V>> iterator() {
            return map.checked(new Walk<>(map, node -> new AbstractMap.SimpleEntry<>(node.key, node.value) {
                @Override
                public V setValue(V value) {
                    map.put(getKey(), value);
                    return super.setValue(value);
                }
            }));
        }

        @Override
        public Spliterator<Map.Entry<K, V>> spliterator() {
            return Spliterators.spliteratorUnknownSize(iterator(), CONCURRENT);
        }

        @Override
        public int size() {
            return map.size();
        }

        @Override
        public boolean contains(Object other) {
            if (!(other instanceof Map.Entry<?, ?> entry) || entry.getKey() == null) {
                return false;
            }
            try (ReadSection section = map.domain.read()) {
                V value = map.get(entry.getKey());
                return value != null && value.equals(entry.getValue());
            }
        }

        @Override
        public boolean remove(Object other) {
            return other instanceof Map.Entry<?, ?> entry
                    && entry.getKey() != null
                    && map.remove(entry.getKey(), entry.getValue());
        }

        @Override
        public boolean removeAll(Collection<?> others) {
            try (ReadSection section = map.domain.read()) {
                return super.removeAll(others);
            }
        }

        @Override
        public boolean retainAll(Collection<?> others) {
            return removeIf(Predicate.not(others::contains));
        }

        /** By the keys, which need no section. */
        @Override
        public void clear() {
            map.keySet().clear();
        }

        /** Spares a value that has replaced the one which was tested. */
        @Override
        public boolean removeIf(Predicate<? super Map.Entry<K, V>> test) {
            requireNonNull(test);
            boolean removed = false;
            try (ReadSection section = map.domain.read()) {
                for (Map.Entry<K, V> entry : this) {
                    removed |= test.test(entry) && remove(entry);
                }
            }
            return removed;
        }
    }

    private static final class Walk<K, V, T> implements Iterator<T> {

        private final RcuHashMap<K, V> map;
        private final Iterator<HashTable.Node<K, V>> nodes;
        private final Function<HashTable.Node<K, V>, T> project;
        private @Nullable K last;

        Walk(RcuHashMap<K, V> map, Function<HashTable.Node<K, V>, T> project) {
            this.map = map;
            this.nodes = map.nodes();
            this.project = project;
        }

        @Override
        public boolean hasNext() {
            return nodes.hasNext();
        }

        @Override
        public T next() {
            HashTable.Node<K, V> node = nodes.next();
            last = node.key;
            return project.apply(node);
        }

        @Override
        public void remove() {
            if (last == null) {
                throw new IllegalStateException("There is no element to remove");
            }
            map.remove(last);
            last = null;
        }
    }
}
