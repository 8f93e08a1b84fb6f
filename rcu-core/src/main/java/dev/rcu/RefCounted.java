package dev.rcu;

import static java.util.Objects.requireNonNull;

import java.util.function.Consumer;

/**
 * A value that a reader can keep beyond its section. It starts with one reference, its publisher's. It is disposed of a
 * grace period after the last reference has gone, so readers that stay inside their section need not count.
 *
 * <p>Counting writes a shared cache line. For a short hold {@link RcuDomain#readDetached()} is cheaper, but it delays all
 * of the domain's callbacks, where this delays one.
 *
 * @param <T> the type of the value
 */
public final class RefCounted<T> {

    private final T value;
    private final Disposal<T> disposal;
    private final ReferenceCount references = new ReferenceCount(1);

    /** Wraps a value that will go to {@code disposer} in a callback of {@code domain}. */
    public RefCounted(RcuDomain domain, T value, Consumer<? super T> disposer) {
        this.value = requireNonNull(value, "value");
        this.disposal = Disposal.in(domain, disposer);
    }

    /** The value, for one who holds a reference, or found this object in a section that is still open. */
    public T get() {
        return value;
    }

    /** Takes a reference unless the last has gone ({@code kref_get_unless_zero}). Lock-free. */
    public boolean tryAcquire() {
        return references.tryAcquire();
    }

    /**
     * Gives a reference back. The publisher does so after unpublishing. Never waits, and is not subject to the domain's
     * callback limit.
     *
     * @throws IllegalStateException if none is left
     */
    public void release() {
        if (references.release()) {
            disposal.dispose(value);
        }
    }
}
