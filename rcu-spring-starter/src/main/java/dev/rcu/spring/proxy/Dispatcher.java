package dev.rcu.spring.proxy;

import org.jspecify.annotations.Nullable;

/** What generated code asks for its target. */
public abstract class Dispatcher {

    public final int index;

    /**
     * The instance for plain getters, or null if they must go the long way. It is set only while every reader would find
     * that same instance, and only to one that is never closed, so a getter needs neither a section nor a look at its
     * thread (the idea of the kernel's {@code rcu_sync}).
     */
    public volatile @Nullable Object shortcut;

    protected Dispatcher(int index) {
        this.index = index;
    }

    /** The caller's instance, without opening a section. */
    public abstract Object instance();

    /** Joins the caller's section, or opens one. */
    public abstract Call begin();

    /** Gets each JDBC connection that the target returns, while the call's section is open. */
    public abstract @Nullable Object lend(@Nullable Object connection);
}
