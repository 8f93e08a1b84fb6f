package dev.rcu.spring.proxy;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What generated code asks for its target. */
public abstract class Dispatcher {

    public final int index;

    private final int application;
    private final List<Consumer<Shortcut>> proxies = new ArrayList<>();
    private Shortcut shortcut = Shortcut.NONE;

    protected Dispatcher(int index, int application) {
        this.index = index;
        this.application = application;
    }

    /** Set one only while every reader would find that same instance (the idea of the kernel's {@code rcu_sync}). */
    public final synchronized void setShortcut(Shortcut next) {
        shortcut = next;
        proxies.forEach(proxy -> proxy.accept(next));
    }

    /** Each proxy keeps the shortcut in volatile fields of the bean's own type, which saves loads and a cast. */
    final synchronized void attach(Consumer<Shortcut> proxy) {
        proxies.add(proxy);
        proxy.accept(shortcut);
    }

    /** If true, the caller is inside a section. */
    public final boolean isInASection() {
        return Presence.isInside(application);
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

    /**
     * The instance for calls that need not look up their generation, or null where they must.
     *
     * @param inASection for any call inside a section, which keeps the instance open
     * @param forGetters for plain getters, inside a section or not, so only an instance that is never closed
     */
    public record Shortcut(
            @Nullable Object inASection, @Nullable Object forGetters) {

        public static final Shortcut NONE = new Shortcut(null, null);
    }
}
