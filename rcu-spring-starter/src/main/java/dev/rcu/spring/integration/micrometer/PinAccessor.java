package dev.rcu.spring.integration.micrometer;

import dev.rcu.ReadSection;
import dev.rcu.spring.section.Pin;
import dev.rcu.spring.section.ThreadViews;
import io.micrometer.context.ContextRegistry;
import io.micrometer.context.ThreadLocalAccessor;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Lets Micrometer's context snapshots carry a generation to other threads, where the application has them. A snapshot
 * has no end, so it has no hold either: once the pin is over, it leads into no section.
 */
public final class PinAccessor implements ThreadLocalAccessor<Pin>, AutoCloseable {

    private static final ReadSection UNCHANGED = () -> {};

    private final ThreadViews views;

    @SuppressWarnings("ThreadLocalUsage") // one per application
    private final ThreadLocal<Deque<ReadSection>> scopes = ThreadLocal.withInitial(ArrayDeque::new);

    private PinAccessor(ThreadViews views) {
        this.views = views;
    }

    public static PinAccessor register(ThreadViews views) {
        PinAccessor accessor = new PinAccessor(views);
        ContextRegistry.getInstance().registerThreadLocalAccessor(accessor);
        return accessor;
    }

    @Override
    public Object key() {
        return views.key();
    }

    @Override
    public @Nullable Pin getValue() {
        return views.currentPin();
    }

    /** A task that has a pin of its own stays in that one, so that its {@code unpin()} does not reach its submitter. */
    @Override
    public void setValue(Pin pin) {
        scopes.get().push(pin.coversThisThread() ? UNCHANGED : pin.enter());
    }

    /** A request that subscribes to something without a context is still the same request. */
    @Override
    public void setValue() {
        scopes.get().push(UNCHANGED);
    }

    @Override
    public void restore(Pin previous) {
        restore();
    }

    @Override
    public void restore() {
        ReadSection scope = scopes.get().poll();
        if (scope != null) {
            scope.close();
        }
    }

    @Override
    public void close() {
        ContextRegistry.getInstance().removeThreadLocalAccessor(views.key());
    }
}
