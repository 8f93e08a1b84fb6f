package dev.rcu;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A linked list that readers walk without waiting, and that hands each removed element to a disposer after its last
 * reader (the kernel's {@code list_*_rcu}). Read inside a section of the list's domain. Updaters take turns, and adding,
 * removing and replacing take constant time.
 *
 * <p>A walk sees, once and in order, each element that is in the list throughout; of a replaced element, the old or the
 * new; and any other, perhaps. If elements need no disposal and changes are rare, {@code CopyOnWriteArrayList} is the
 * better choice: it is faster to walk, and gives snapshots.
 *
 * <p>A method that removes throws as {@link RcuDomain#call} would, before it changes anything.
 *
 * @param <E> the type of the elements
 */
public final class RcuList<E> implements Iterable<E> {

    private static final String NAME = "An RcuList";
    private static final AtomicLong SERIALS = new AtomicLong();

    /** Orders the two locks of a splice. */
    private final long serial = SERIALS.incrementAndGet();

    private final RcuDomain domain;
    private final Disposal<E> disposal;
    private final ReentrantLock lock = new HeadroomLock();
    private final Node<E> head = new Node<>(null);
    private Node<E> tail = head;
    private final AtomicInteger size = new AtomicInteger();

    /** Creates an empty list whose removed elements go to {@code disposer} in a callback of {@code domain}. */
    public RcuList(RcuDomain domain, Consumer<? super E> disposer) {
        this(domain, Disposal.<E>in(domain, disposer));
    }

    RcuList(RcuDomain domain, Disposal<E> disposal) {
        this.domain = domain;
        this.disposal = disposal;
    }

    /** Adds at the front, and returns the handle for removing or replacing it. */
    @CanIgnoreReturnValue
    public Entry<E> addFirst(E element) {
        return add(element, true);
    }

    /** Adds at the end, and returns the handle for removing or replacing it. */
    @CanIgnoreReturnValue
    public Entry<E> addLast(E element) {
        return add(element, false);
    }

    private Entry<E> add(E element, boolean first) {
        Entry<E> entry = new Entry<>(this, element);
        lock.lock();
        try {
            Node<E> before = first ? head : tail;
            link(before, entry.node(), before.next);
            size.incrementAndGet();
            return entry;
        } finally {
            lock.unlock();
        }
    }

    /** Puts {@code node} between two others, and so drops whatever was between them. */
    private void link(Node<E> before, Node<E> node, @Nullable Node<E> after) {
        // Complete before the store that lets readers reach it.
        join(node, after);
        node.previous = before;
        before.next = node;
    }

    private void join(Node<E> before, @Nullable Node<E> after) {
        if (after == null) {
            tail = before;
        } else {
            after.previous = before;
        }
        before.next = after;
    }

    /**
     * Moves all of {@code source} to the end of this list, where it appears at once ({@code list_splice_tail_init_rcu}).
     * Entries stay valid, and will go to this list's disposer. Takes time in proportion to the source, and does not wait
     * for readers.
     *
     * @throws IllegalArgumentException if the source is this list, or belongs to another domain
     */
    public void splice(RcuList<E> source) {
        if (source == this || source.domain != domain) {
            throw new IllegalArgumentException("Only another list of the same domain can be spliced in");
        }
        ReentrantLock first = serial < source.serial ? lock : source.lock;
        ReentrantLock second = serial < source.serial ? source.lock : lock;
        first.lock();
        try {
            second.lock();
            try {
                takeAllFrom(source);
            } finally {
                second.unlock();
            }
        } finally {
            first.unlock();
        }
    }

    private void takeAllFrom(RcuList<E> source) {
        // New nodes, so that a reader who is still in the source does not walk on into this list.
        Node<E> start = new Node<>(null);
        Node<E> end = start;
        for (Node<E> old = source.head.next; old != null; old = old.next) {
            Node<E> copy = old.entry().moveTo(this);
            copy.previous = end == start ? tail : end;
            end.next = copy;
            end = copy;
        }
        if (end != start) {
            source.join(source.head, null);
            tail.next = start.next;
            tail = end;
            size.addAndGet(source.size.getAndSet(0));
        }
    }

    /** The first entry whose element matches, or null. It may have been removed a moment ago. Never waits. */
    public @Nullable Entry<E> find(Predicate<? super E> test) {
        domain.checkReading(NAME);
        for (Node<E> node = head.next; node != null; node = node.next) {
            if (test.test(node.entry().value)) {
                return node.entry;
            }
        }
        return null;
    }

    /** Removes the elements that match, one after another, and returns whether there were any. */
    @CanIgnoreReturnValue
    public boolean removeIf(Predicate<? super E> test) {
        boolean removed = false;
        // The test looks at elements that another updater may be removing.
        try (ReadSection section = domain.read()) {
            for (Node<E> node = head.next; node != null; node = node.next) {
                removed |= test.test(node.entry().value) && node.entry().remove();
            }
        }
        return removed;
    }

    /** The number of elements. */
    public int size() {
        return size.get();
    }

    /** Walks the list. Never waits, and does not support removal. */
    @Override
    public Iterator<E> iterator() {
        return checked(walk(head));
    }

    private Iterator<E> checked(Iterator<E> walk) {
        Checker checker = domain.checker;
        return checker == null ? walk : new CheckedIterator<>(walk, checker.forWalk(NAME));
    }

    /**
     * No grace period waits for a section that began after {@code start} was removed, so what that still points to may be
     * disposed of at any time. An entry that this section sees in a list is safe.
     */
    private Iterator<E> walkFromRemoved(Node<E> start) {
        return Stream.iterate(start.next, Objects::nonNull, node -> node.next)
                .map(node -> node.entry().occupant())
                .filter(Objects::nonNull)
                .map(Entry::value)
                .iterator();
    }

    private Iterator<E> walk(Node<E> start) {
        return new Iterator<>() {
            private @Nullable Node<E> next = start.next;

            @Override
            public boolean hasNext() {
                return next != null;
            }

            @Override
            public E next() {
                Node<E> node = next;
                if (node == null) {
                    throw new NoSuchElementException();
                }
                next = node.next;
                return node.entry().value;
            }
        };
    }

    /** A removed node keeps its {@code next}, so that a reader who stands on it finds the way back. */
    private static final class Node<E> {
        final @Nullable Entry<E> entry;
        volatile @Nullable Node<E> next;

        /** For updaters only. */
        @Nullable
        Node<E> previous;

        Node(@Nullable Entry<E> entry) {
            this.entry = entry;
        }

        Entry<E> entry() {
            return requireNonNull(entry);
        }
    }

    /**
     * One element's place in a list.
     *
     * @param <E> the type of the element
     */
    public static final class Entry<E> {

        private final E value;

        /** Taken before the list's lock, never after. */
        private final ReentrantLock lock = new HeadroomLock();

        private volatile RcuList<E> list;
        private volatile boolean removed;

        /**
         * Written under the list's lock. A grace period after the removal it is null, or a handle that is kept would keep
         * all that was removed after it.
         */
        private volatile @Nullable Node<E> node;

        /** Set before {@link #removed}, and cleared with {@link #node}. */
        private volatile @Nullable Entry<E> replacement;

        private Entry(RcuList<E> list, E value) {
            this.list = list;
            this.value = requireNonNull(value, "element");
            this.node = new Node<>(this);
        }

        /** The element. */
        public E value() {
            return value;
        }

        /** Whether it has been removed or replaced. Wait-free, and possibly outdated on return. */
        public boolean isRemoved() {
            return removed;
        }

        /**
         * Runs {@code action} unless the entry has been removed, and keeps it from being removed meanwhile. This is for
         * the reader that must not act on stale data, and it pays with a lock on this entry.
         *
         * @return whether the action ran
         */
        public boolean ifPresent(Consumer<? super E> action) {
            lock.lock();
            try {
                if (removed) {
                    return false;
                }
                action.accept(value);
                return true;
            } finally {
                lock.unlock();
            }
        }

        /** Removes the element and has it disposed of. Returns false if it was gone already. */
        @CanIgnoreReturnValue
        public boolean remove() {
            return unlink(null);
        }

        /**
         * Puts {@code element} in this one's place in one step, and has the old one disposed of unless it is the same.
         *
         * @return the new entry; or null if this one was gone already, and then the caller keeps {@code element}
         */
        public @Nullable Entry<E> replace(E element) {
            Entry<E> successor = new Entry<>(list, element);
            return unlink(successor) ? successor : null;
        }

        /**
         * Adds an element just before this one ({@code hlist_add_before_rcu}).
         *
         * @return its entry; or null if this one was gone already, and then the caller keeps {@code element}
         */
        public @Nullable Entry<E> addBefore(E element) {
            return addBeside(element, true);
        }

        /** As {@link #addBefore}, but just after this one ({@code hlist_add_behind_rcu}). */
        public @Nullable Entry<E> addAfter(E element) {
            return addBeside(element, false);
        }

        private @Nullable Entry<E> addBeside(E element, boolean ahead) {
            Entry<E> added = new Entry<>(list, element);
            RcuList<E> owner = lockOwner();
            try {
                if (removed) {
                    return null;
                }
                Node<E> before = ahead ? requireNonNull(node().previous) : node();
                added.list = owner;
                owner.link(before, added.node(), before.next);
                owner.size.incrementAndGet();
                return added;
            } finally {
                owner.lock.unlock();
            }
        }

        /**
         * Walks on from the element after this one ({@code list_for_each_entry_continue_rcu}). Never waits. It also works if
         * this entry has been removed since it was found, within the same section. If it was removed earlier, the walk may
         * miss elements, but gives out none that the section does not protect.
         *
         * @throws IllegalStateException from the iterator, once the removed entry has been disposed of
         */
        public Iterable<E> following() {
            return () -> {
                Node<E> start = node;
                if (start == null) {
                    throw new IllegalStateException("This entry was removed before the section began; find it anew");
                }
                return list.checked(removed ? list.walkFromRemoved(start) : list.walk(start));
            };
        }

        /** Whichever entry has this one's place now, if any. */
        private @Nullable Entry<E> occupant() {
            Entry<E> entry = this;
            while (entry != null && entry.removed) {
                entry = entry.replacement;
            }
            return entry;
        }

        private Node<E> node() {
            return requireNonNull(node);
        }

        private boolean unlink(@Nullable Entry<E> successor) {
            lock.lock();
            try {
                return unlinkLocked(successor);
            } finally {
                lock.unlock();
            }
        }

        private boolean unlinkLocked(@Nullable Entry<E> successor) {
            RcuList<E> owner = lockOwner();
            try {
                if (removed) {
                    return false;
                }
                owner.disposal.admit();
                replacement = successor;
                removed = true;
                Node<E> own = node();
                Node<E> before = requireNonNull(own.previous);
                if (successor == null) {
                    owner.join(before, own.next);
                    owner.size.decrementAndGet();
                } else {
                    successor.list = owner;
                    owner.link(before, successor.node(), own.next);
                }
                own.previous = null;
                owner.disposal.dispose(successor == null || successor.value != value ? value : null, this::forget);
                return true;
            } finally {
                owner.lock.unlock();
            }
        }

        private void forget() {
            node = null;
            replacement = null;
        }

        /** A splice may move the entry while this waits for the lock. */
        @SuppressWarnings("LockNotBeforeTry") // the caller unlocks
        private RcuList<E> lockOwner() {
            while (true) {
                RcuList<E> owner = list;
                owner.lock.lock();
                if (owner == list) {
                    return owner;
                }
                owner.lock.unlock();
            }
        }

        private Node<E> moveTo(RcuList<E> destination) {
            list = destination;
            Node<E> moved = new Node<>(this);
            node = moved;
            return moved;
        }
    }
}
