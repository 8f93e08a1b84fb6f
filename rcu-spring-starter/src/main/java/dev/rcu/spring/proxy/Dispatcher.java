package dev.rcu.spring.proxy;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What generated code asks for its target. */
public abstract class Dispatcher {

    public final int index;

    private @Nullable Object shortcut;
    private final List<Consumer<@Nullable Object>> proxies = new ArrayList<>();

    protected Dispatcher(int index) {
        this.index = index;
    }

    /**
     * Gives plain getters an instance, or null if they must go the long way. Set it only while every reader would find that
     * same instance, and only to one that is never closed, so a getter needs neither a section nor a look at its thread (the
     * idea of the kernel's {@code rcu_sync}).
     */
    public final synchronized void setShortcut(@Nullable Object instance) {
        shortcut = instance;
        proxies.forEach(proxy -> proxy.accept(instance));
    }

    /** Each proxy keeps the shortcut in a volatile field of the bean's own type, which saves a load and a cast. */
    final synchronized void attach(Consumer<@Nullable Object> proxy) {
        proxies.add(proxy);
        proxy.accept(shortcut);
    }

    /** The caller's instance, without opening a section. */
    public abstract Object instance();

    /** Joins the caller's section, or opens one. */
    public abstract Call begin();

    /** Gets each result that a {@link Lender} asks for, while the call's section is open. */
    public abstract @Nullable Object lend(@Nullable Object resource);

    public Suspensions suspensions() {
        return Suspensions.NONE;
    }

    /** For a proxy that is {@code Ordered} on its instance's behalf. */
    public final int order() {
        return Shape.orderOf(instance());
    }
}
