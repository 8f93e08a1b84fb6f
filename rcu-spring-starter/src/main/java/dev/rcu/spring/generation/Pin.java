package dev.rcu.spring.generation;

import dev.rcu.RcuDomain;
import dev.rcu.ReadSection;
import dev.rcu.ReaderLabel;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A section on one generation that belongs to no thread. Its creator, each thread inside it and each task that waits to
 * enter have a hold on it, and it ends with the last hold.
 */
public final class Pin {

    private final Generation generation;
    private final ThreadViews views;
    private final ReadSection section;
    private final Label label;
    private final boolean isFork;
    private final AtomicInteger holds = new AtomicInteger(1);
    private final AtomicBoolean released = new AtomicBoolean();
    private volatile boolean abandoned;

    /** @param forked the generation of a section that the caller is inside, or null for the newest */
    Pin(ThreadViews views, RcuDomain domain, Supplier<String> work, @Nullable Generation forked) {
        this.views = views;
        this.label = new Label(work);
        this.section = domain.readDetached(label);
        this.generation = forked != null ? forked : views.newest();
        this.isFork = forked != null;
        if (isFork) {
            generation.forks.incrementAndGet();
        }
        domain.confine(section, generation.number());
    }

    /** What the pin was made for. */
    public Supplier<String> work() {
        return label.work;
    }

    /** Puts this thread on the pinned generation until the result is closed, or in no section if the pin is over. */
    public ReadSection enter() {
        return (!abandoned && tryHold()) ? enterHeld() : views.outside();
    }

    /** As {@link #enter}, for one who has a hold and passes it on to this thread. */
    public ReadSection enterHeld() {
        noteThread();
        return views.thread().overlay(generation, this);
    }

    /** Takes a hold, unless the pin has ended. */
    public boolean tryHold() {
        return holds.getAndUpdate(count -> count == 0 ? 0 : count + 1) != 0;
    }

    /** Gives up one hold. */
    public void drop() {
        if (holds.decrementAndGet() == 0) {
            if (isFork) {
                generation.forks.decrementAndGet();
            }
            section.close();
        }
    }

    /** Gives up the creator's hold. A second call does nothing. */
    public void release() {
        if (released.compareAndSet(false, true)) {
            drop();
        }
    }

    /** Releases it, and lets nobody else enter who has no hold yet. */
    void abandon() {
        abandoned = true;
        release();
    }

    /** Notes that this thread has left, so that a stall report does not show what it does next. */
    void forgetThread() {
        if (label.thread == Thread.currentThread()) {
            label.thread = null;
        }
    }

    /** Notes that this thread is inside, so that a stall report shows its stack. */
    void noteThread() {
        label.thread = Thread.currentThread();
    }

    private static final class Label implements ReaderLabel {

        private final Supplier<String> work;
        private volatile @Nullable Thread thread;

        Label(Supplier<String> work) {
            this.work = work;
        }

        @Override
        public String describe() {
            return work.get();
        }

        @Override
        public @Nullable Thread thread() {
            return thread;
        }
    }
}
