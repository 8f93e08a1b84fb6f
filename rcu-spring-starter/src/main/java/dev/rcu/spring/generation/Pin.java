package dev.rcu.spring.generation;

import dev.rcu.RcuDomain;
import dev.rcu.ReadSection;
import dev.rcu.ReaderLabel;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A section on one generation that threads enter and leave. It ends when it is released and the last has left. */
public final class Pin {

    private final ThreadViews views;
    private final ReadSection section;
    private final Generation generation;
    private final Label label;
    private final AtomicInteger holds = new AtomicInteger(1);
    private final AtomicBoolean released = new AtomicBoolean();

    Pin(ThreadViews views, RcuDomain domain, Supplier<String> description) {
        this.views = views;
        this.label = new Label(description);
        this.section = domain.readDetached(label);
        this.generation = views.newest();
    }

    /** Puts this thread on the pinned generation, or on the newest if the pin has ended, until the result is closed. */
    public ReadSection enter() {
        if (holds.getAndUpdate(count -> count == 0 ? 0 : count + 1) == 0) {
            return views.read();
        }
        Thread previous = label.thread;
        label.thread = Thread.currentThread();
        ReadSection shown = views.show(generation);
        return () -> {
            shown.close();
            if (label.thread == Thread.currentThread()) {
                label.thread = previous == Thread.currentThread() ? previous : null;
            }
            drop();
        };
    }

    /** Gives up the creator's hold. A second call does nothing. */
    public void release() {
        if (released.compareAndSet(false, true)) {
            drop();
        }
    }

    private void drop() {
        if (holds.decrementAndGet() == 0) {
            section.close();
        }
    }

    private static final class Label implements ReaderLabel {

        private final Supplier<String> description;
        private volatile @Nullable Thread thread;

        Label(Supplier<String> description) {
            this.description = description;
        }

        @Override
        public String describe() {
            return description.get();
        }

        @Override
        public @Nullable Thread thread() {
            return thread;
        }
    }
}
