package dev.rcu;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * The buckets of an {@link RcuHashMap}. Any thread may read; one at a time may write.
 *
 * <p>A resize fills a new table with new nodes and leaves this one as it is. A look-up that began here therefore ends
 * here, with the answer that was right when the tables changed over.
 */
final class HashTable<K, V> {

    static final int MIN_BUCKETS = 2;

    private static final VarHandle BUCKET = MethodHandles.arrayElementVarHandle(Node[].class);

    private final @Nullable Node<?, ?>[] buckets;

    HashTable(int bucketCount) {
        buckets = new Node<?, ?>[bucketCount];
    }

    @SuppressWarnings("unchecked") // only this table's own nodes are stored
    private @Nullable Node<K, V> first(int index) {
        return (Node<K, V>) BUCKET.getVolatile(buckets, index);
    }

    static int hash(Object key) {
        int hash = key.hashCode();
        return hash ^ (hash >>> 16);
    }

    @Nullable
    Node<K, V> find(Object key) {
        int hash = hash(key);
        for (Node<K, V> node = first(hash & (buckets.length - 1)); node != null; node = node.next) {
            if (node.hash == hash && (node.key == key || key.equals(node.key))) {
                return node;
            }
        }
        return null;
    }

    void add(int hash, K key, V value) {
        int index = hash & (buckets.length - 1);
        BUCKET.setVolatile(buckets, index, new Node<>(hash, key, value, first(index)));
    }

    /** The node keeps its {@code next}, for a reader who stands on it. */
    void remove(Node<K, V> node) {
        int index = node.hash & (buckets.length - 1);
        Node<K, V> before = requireNonNull(first(index));
        if (before == node) {
            BUCKET.setVolatile(buckets, index, node.next);
            return;
        }
        while (before.next != node) {
            before = requireNonNull(before.next);
        }
        before.next = node.next;
    }

    /** This table, or a copy that suits {@code size} better. The gap between the two bounds prevents thrashing. */
    HashTable<K, V> fittedTo(int size) {
        int count = buckets.length;
        boolean crowded = size > count - count / 4 && count < 1 << 30;
        boolean sparse = size < count / 8 && count > MIN_BUCKETS;
        if (!crowded && !sparse) {
            return this;
        }
        HashTable<K, V> copy = new HashTable<>(crowded ? count * 2 : count / 2);
        nodes().forEachRemaining(node -> copy.add(node.hash, node.key, node.value));
        return copy;
    }

    Iterator<Node<K, V>> nodes() {
        return new Iterator<>() {
            private int index;
            private @Nullable Node<K, V> next;

            @Override
            public boolean hasNext() {
                while (next == null && index < buckets.length) {
                    next = first(index++);
                }
                return next != null;
            }

            @Override
            public Node<K, V> next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                Node<K, V> node = requireNonNull(next);
                next = node.next;
                return node;
            }
        };
    }

    static final class Node<K, V> {
        final int hash;
        final K key;
        volatile V value;
        volatile @Nullable Node<K, V> next;

        Node(int hash, K key, V value, @Nullable Node<K, V> next) {
            this.hash = hash;
            this.key = key;
            this.value = value;
            this.next = next;
        }
    }
}
