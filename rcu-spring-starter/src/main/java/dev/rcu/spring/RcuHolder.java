package dev.rcu.spring;

/**
 * Gives access to a {@linkplain RcuProtected protected} bean without a proxy. It can be injected wherever {@code T}
 * could, with the same qualifiers.
 *
 * @param <T> the bean's type
 */
@FunctionalInterface
public interface RcuHolder<T> {

    /**
     * Returns the instance in the caller's generation, which stays open until the caller's section ends. Outside a
     * section it returns the newest instance, which a reload may close at any time. Never waits.
     */
    T get();
}
