package dev.rcu;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An array that can be resized under its readers, and that hands each overwritten or cut-off element to a disposer after
 * its last reader. Read inside a section of the array's domain. Updaters take turns.
 *
 * <p>If the length is fixed and elements need no disposal, {@code AtomicReferenceArray} is the better choice. An update
 * that drops an element throws as {@link RcuDomain#call} would, before it changes anything.
 *
 * @param <E> the type of the elements
 */
public final class RcuArray<E> {

    private final RcuDomain domain;
    private final Disposal<E> disposal;
    private final ReentrantLock lock = new HeadroomLock();
    private volatile AtomicReferenceArray<@Nullable E> elements;

    /** Creates an array of empty places, whose dropped elements go to {@code disposer} in a callback of {@code domain}. */
    public RcuArray(RcuDomain domain, int length, Consumer<? super E> disposer) {
        this.domain = domain;
        this.disposal = Disposal.in(domain, disposer);
        this.elements = new AtomicReferenceArray<>(checkLength(length));
    }

    /** The element, or null if its place is empty or does not exist: the length may change at any time. Wait-free. */
    public @Nullable E get(int index) {
        domain.checkReading("An RcuArray");
        AtomicReferenceArray<@Nullable E> current = elements;
        return index >= 0 && index < current.length() ? current.get(index) : null;
    }

    /** The number of places. */
    public int length() {
        return elements.length();
    }

    /**
     * Fills a place, or empties it with null.
     *
     * @throws IndexOutOfBoundsException if there is no such place
     */
    public void set(int index, @Nullable E element) {
        lock.lock();
        try {
            E old = elements.get(index);
            if (old == null || old == element) {
                elements.set(index, element);
            } else {
                disposal.admit();
                elements.set(index, element);
                disposal.dispose(old);
            }
        } finally {
            lock.unlock();
        }
    }

    /** Adds empty places at the end, or cuts places off there. */
    public void resize(int length) {
        AtomicReferenceArray<@Nullable E> resized = new AtomicReferenceArray<>(checkLength(length));
        lock.lock();
        try {
            List<E> dropped = new ArrayList<>();
            for (int index = 0; index < elements.length(); index++) {
                E element = elements.get(index);
                if (index < length) {
                    resized.setPlain(index, element);
                } else if (element != null) {
                    dropped.add(element);
                }
            }
            if (!dropped.isEmpty()) {
                disposal.admit();
            }
            elements = resized;
            dropped.forEach(disposal::dispose);
        } finally {
            lock.unlock();
        }
    }

    private static int checkLength(int length) {
        if (length < 0) {
            throw new IllegalArgumentException("The length must not be negative: " + length);
        }
        return length;
    }
}
