package dev.rcu;

/**
 * An open read-side critical section. Whatever was reachable when it opened is not disposed of until it closes. A
 * reference kept beyond that has no protection.
 */
public interface ReadSection extends AutoCloseable {

    /**
     * Leaves the section (the kernel's {@code rcu_read_unlock}). Wait-free, and runs no callback.
     *
     * @throws IllegalStateException if the section belongs to another thread, or this thread has none open. Neither
     *     applies to a detached section, which any thread may close and which ignores a second close. A
     *     {@linkplain RcuReader registered reader's} thread is checked only in checking mode.
     */
    @Override
    void close();
}
