package dev.rcu;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table of objects that are reused at once, without a grace period (the kernel's {@code SLAB_TYPESAFE_BY_RCU} with
 * nulls lists). A look-up may therefore meet an object that has just taken another key, or follow it into another
 * bucket; it notices both and starts again.
 *
 * <p>This is for objects that are costly to make and change keys often, such as direct buffers. For anything that the
 * collector handles well, a map of fresh objects is the better choice. It needs no domain: the collector keeps the
 * links valid, and an object is touched only under a {@link Lease}. Updaters take turns.
 *
 * @param <K> the type of the keys
 * @param <T> the type of the pooled objects
 */
public final class TypeStablePool<K, T> {

    private final Supplier<? extends T> factory;
    private final List<Bucket> buckets;
    private final Queue<Node> idle = new ConcurrentLinkedQueue<>();
    private final ReentrantLock lock = new HeadroomLock();

    /** Creates an empty pool with a fixed number of buckets; choose about as many as there will be keys. */
    public TypeStablePool(int bucketCount, Supplier<? extends T> factory) {
        if (bucketCount < 1) {
            throw new IllegalArgumentException("There must be at least one bucket, not " + bucketCount);
        }
        this.factory = requireNonNull(factory, "factory");
        this.buckets = Stream.generate(Bucket::new).limit(bucketCount).toList();
    }

    /** Leases the object under {@code key}, or returns null. It keeps that key until the lease is closed. Lock-free. */
    public @Nullable Lease<T> lookUp(K key) {
        Bucket bucket = bucketOf(key);
        while (true) {
            Link link = bucket.next;
            while (link instanceof TypeStablePool<?, ?>.Node found) {
                Node node = own(found);
                if (key.equals(node.key) && node.references.tryAcquire()) {
                    // It may have been reused between the comparison and the acquisition.
                    if (key.equals(node.key)) {
                        return new Lease<>(node.value, node::release);
                    }
                    node.release();
                    break;
                }
                link = node.next;
            }
            // Each chain ends at its own bucket. Any other end means that a reused node has led the search astray.
            if (link == bucket) {
                return null;
            }
        }
    }

    /**
     * Takes an idle object or makes one, lets {@code initializer} prepare it, and publishes it under {@code key}.
     *
     * @return false, having done nothing, if the key is present
     */
    public boolean insert(K key, Consumer<? super T> initializer) {
        Bucket bucket = bucketOf(key);
        lockForUpdate();
        try {
            if (predecessorOf(bucket, key) != null) {
                return false;
            }
            Node node = requireNonNullElseGet(idle.poll(), () -> new Node(factory.get()));
            try {
                initializer.accept(node.value);
            } catch (RuntimeException | Error failure) {
                idle.add(node);
                throw failure;
            }
            node.key = key;
            // At the front, so that a look-up which is carried here still passes all that the bucket held.
            node.next = bucket.next;
            bucket.next = node;
            node.references.revive();
            return true;
        } finally {
            lock.unlock();
        }
    }

    /** Unpublishes the object under {@code key}, if any. It becomes idle when its last lease is closed. */
    public boolean remove(K key) {
        lockForUpdate();
        try {
            Link before = predecessorOf(bucketOf(key), key);
            if (before == null) {
                return false;
            }
            Node node = own(before.next);
            before.next = node.next;
            node.release();
            return true;
        } finally {
            lock.unlock();
        }
    }

    /** Takes the idle objects out of the pool, and passes each to {@code disposer} on this thread. */
    public void trim(Consumer<? super T> disposer) {
        for (Node node = idle.poll(); node != null; node = idle.poll()) {
            disposer.accept(node.value);
        }
    }

    private void lockForUpdate() {
        if (lock.isHeldByCurrentThread()) {
            throw new IllegalStateException("The pool was updated from inside its factory or an initializer");
        }
        lock.lock();
    }

    private Bucket bucketOf(K key) {
        return buckets.get(Math.floorMod(HashTable.hash(key), buckets.size()));
    }

    private @Nullable Link predecessorOf(Bucket bucket, K key) {
        for (Link link = bucket; link.next != bucket; link = link.next) {
            if (key.equals(own(link.next).key)) {
                return link;
            }
        }
        return null;
    }

    @SuppressWarnings("unchecked") // chains hold only this pool's nodes
    private Node own(Link link) {
        return (Node) link;
    }

    private abstract static class Link {
        volatile Link next = this;
    }

    private static final class Bucket extends Link {}

    private final class Node extends Link {
        final T value;
        final ReferenceCount references = new ReferenceCount(0);
        volatile @Nullable K key;

        Node(T value) {
            this.value = value;
        }

        void release() {
            if (references.release()) {
                idle.add(this);
            }
        }
    }

    /**
     * A hold on a pooled object, which is not reused until it is closed.
     *
     * @param <T> the type of the object
     */
    public static final class Lease<T> implements AutoCloseable {

        private final T value;
        private final Runnable release;
        private final AtomicBoolean closed = new AtomicBoolean();

        private Lease(T value, Runnable release) {
            this.value = value;
            this.release = release;
        }

        /**
         * The object.
         *
         * @throws IllegalStateException if the lease is closed
         */
        public T get() {
            if (closed.get()) {
                throw new IllegalStateException("This lease is closed; its object may be somebody else's by now");
            }
            return value;
        }

        /** Lets go, from any thread. A second call does nothing. */
        @Override
        public void close() {
            if (closed.compareAndSet(false, true)) {
                release.run();
            }
        }
    }
}
