package dev.rcu.spring.section;

import static dev.rcu.spring.section.SharedSection.OWNER;
import static dev.rcu.spring.section.SharedSection.VISITOR;

import dev.rcu.ReadSection;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Hold} that keeps a published generation open. Once closed it keeps nothing, but still leads to the
 * generation for as long as the work that it was shared with goes on. After {@code unpin()} it leads nowhere.
 */
public final class Pin implements Hold {

    private static final ReadSection UNCHANGED = () -> {};

    final SharedSection section;

    /** The submitter's pin. Forgotten on closing, or a task that submits itself would grow an endless chain. */
    volatile @Nullable Pin origin;

    private final ThreadViews views;
    private final AtomicBoolean closed = new AtomicBoolean();
    private volatile boolean unpinned;
    private volatile boolean shared;

    /** Takes over one owner's count on the section. */
    Pin(ThreadViews views, SharedSection section) {
        this.views = views;
        this.section = section;
    }

    /** What the first pin on this section was taken for. */
    public Supplier<String> work() {
        return section.work;
    }

    @Override
    public ReadSection enter() {
        return tryJoin(OWNER) ? views.thread().overlay(section.generation, this, OWNER) : views.outside();
    }

    /**
     * As {@link #enter}, for a thread that follows the work without owning any of it, as Reactor's do. Visitors alone let
     * nobody else in, so they cannot keep a generation open among themselves.
     */
    public ReadSection visit() {
        ThreadView thread = views.thread();
        if (thread.pin == this) {
            return UNCHANGED;
        }
        if (tryJoin(VISITOR)) {
            return thread.overlay(section.generation, this, VISITOR);
        }
        return !unpinned && coversThisThread() ? UNCHANGED : stepOut();
    }

    private boolean tryJoin(long role) {
        if (unpinned || !section.tryJoin(role)) {
            return false;
        }
        section.noteThread();
        return true;
    }

    /** Ends this thread's visit if only visitors are left, unless the thread has opened a section inside it. */
    public void endVisitIfDeserted() {
        if (!section.hasOwner()) {
            views.thread().endVisit(section);
        }
    }

    /** Takes this thread out of any section until the result is closed. */
    public ReadSection stepOut() {
        return views.isInSection() ? views.outside() : UNCHANGED;
    }

    /** Whether this thread is inside this pin, or inside another on the same section. */
    public boolean coversThisThread() {
        Pin entered = views.thread().pin;
        return entered != null && entered.section == section;
    }

    /** Another pin on the same section, unless that has ended. */
    public @Nullable Pin share() {
        if (!section.tryJoin(OWNER)) {
            return null;
        }
        shared = true;
        Pin other = new Pin(views, section);
        other.origin = this;
        return other;
    }

    /** Whether some of the work on its section was {@linkplain ThreadViews#noteHandicap slowed} by no fault of its own. */
    public boolean isHandicapped() {
        return section.handicapped;
    }

    /** Whether other work has taken a pin from this one. */
    public boolean isShared() {
        return shared;
    }

    /** Enters it for the only time, so that the section ends when this thread leaves. */
    ReadSection enterAndClose() {
        ReadSection entered = enter();
        close();
        return entered;
    }

    void unpin() {
        unpinned = true;
        close();
    }

    @Override
    public void close() {
        if (closed.compareAndSet(false, true)) {
            if (origin != null) {
                origin = null;
            }
            section.leave(OWNER);
        }
    }
}
