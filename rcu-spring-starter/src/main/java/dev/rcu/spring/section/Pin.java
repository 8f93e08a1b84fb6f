package dev.rcu.spring.section;

import dev.rcu.RcuDomain;
import dev.rcu.ReadSection;
import dev.rcu.ReaderLabel;
import dev.rcu.spring.generation.Generation;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A section on one generation that belongs to no thread. Its creator, each thread inside it and each task that waits to
 * enter have a hold on it, and it ends with the last hold.
 *
 * <p>A visitor is a thread that follows the pin without owning any of its work, as Reactor's do. It keeps the generation
 * open while it is inside, but visitors alone let nobody else in, so they cannot keep a pin alive among themselves.
 */
public final class Pin {

    /** Owners count in the low half of {@link #holds}, and visitors in the high one. */
    private static final long OWNER = 1;

    private static final long VISITOR = 1L << Integer.SIZE;
    private static final ReadSection UNCHANGED = () -> {};

    private final Generation generation;
    private final ThreadViews views;
    private final ReadSection section;
    private final Label label;
    private final boolean isFork;
    private final AtomicLong holds = new AtomicLong(OWNER);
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
        return views.thread().overlay(generation, this, false);
    }

    /** As {@link #enter}, for a visitor. */
    public ReadSection visit() {
        ThreadView thread = views.thread();
        if (thread.pin == this) {
            return UNCHANGED;
        }
        if (abandoned || !hasOwner(holds.getAndUpdate(count -> hasOwner(count) ? count + VISITOR : count))) {
            return stepOut();
        }
        noteThread();
        return thread.overlay(generation, this, true);
    }

    /** Takes this thread out of any section until the result is closed. */
    public ReadSection stepOut() {
        return views.isInSection() ? views.outside() : UNCHANGED;
    }

    public boolean hasOnlyVisitors() {
        return !hasOwner(holds.get());
    }

    private static boolean hasOwner(long count) {
        return count % VISITOR != 0;
    }

    /** Ends this thread's visit early, unless the thread has opened a section inside it. */
    public void endVisit() {
        views.thread().endVisit(this);
    }

    /** Takes a hold, unless the pin has ended. */
    public boolean tryHold() {
        return holds.getAndUpdate(count -> count == 0 ? 0 : count + OWNER) != 0;
    }

    /** Gives up one hold. */
    public void drop() {
        drop(false);
    }

    void drop(boolean visitor) {
        if (holds.addAndGet(visitor ? -VISITOR : -OWNER) == 0) {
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
