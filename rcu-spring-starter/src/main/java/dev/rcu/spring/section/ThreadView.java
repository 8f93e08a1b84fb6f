package dev.rcu.spring.section;

import static java.util.Objects.requireNonNull;

import dev.rcu.ReadSection;
import dev.rcu.spring.generation.View;
import dev.rcu.spring.proxy.Call;
import dev.rcu.spring.proxy.Presence;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One thread's place among the generations. It is also the section that all the thread's sections share. */
final class ThreadView implements Call, ReadSection {

    private final Presence presence = new Presence();
    private final int application;

    /** Null outside any section. */
    @Nullable
    View view;

    /** The pin on {@link #view} that this thread has entered, if any. */
    @Nullable
    Pin pin;

    /** How this thread counts on that pin's section: as an owner or as a visitor. */
    private long role;

    /** The domain's section under {@link #view}, unless somebody else keeps that open. */
    private @Nullable ReadSection section;

    private int depth;
    private @Nullable Covered covered;

    ThreadView(int application) {
        this.application = application;
    }

    void open(ReadSection opened, View seen) {
        section = opened;
        depth = 1;
        see(seen, true);
    }

    /** Only a view that a section keeps open lets calls take the shortcut; one that is merely shown may be a candidate's. */
    private void see(@Nullable View next, boolean keptOpen) {
        view = next;
        if (keptOpen) {
            presence.enter(application);
        } else {
            presence.leave();
        }
    }

    void nest() {
        depth++;
    }

    boolean hasOwnSection() {
        return section != null;
    }

    boolean isOverlaid() {
        return covered != null;
    }

    /** Shows {@code other} until the result is closed, whatever the thread saw before. It has joined the pin as {@code role}. */
    ReadSection overlay(@Nullable View other, @Nullable Pin entered, long role) {
        Covered outer = new Covered();
        covered = outer;
        see(other, entered != null);
        pin = entered;
        this.role = role;
        section = null;
        depth = 0;
        return outer;
    }

    /** Puts the thread's own section inside a pin, until that section ends. */
    void adopt(Pin fork) {
        if (fork.section.tryJoin(SharedSection.OWNER)) {
            fork.section.noteThread();
            pin = fork;
            role = SharedSection.OWNER;
        }
    }

    /**
     * Gives up the pin of the work that is running, with those that brought that work to this thread. If the submitter
     * itself runs the task, it waits further down, and keeps its own.
     */
    void unpin() {
        Pin own = pin;
        List<Covered> carriers = own == null ? List.of() : carriersOf(own);
        if (depth > 0 || carriers.stream().anyMatch(outer -> outer.depth > 0)) {
            throw new IllegalStateException(
                    "unpin() cannot be called inside RcuConfig.read() or @RcuRead, which promise one generation");
        }
        if (own != null) {
            carriers.forEach(Covered::unpin);
            see(null, false);
            leavePin(null, 0);
            own.unpin();
        }
    }

    private List<Covered> carriersOf(Pin own) {
        Pin submitter = own.origin;
        List<Covered> carriers = new ArrayList<>();
        for (Covered outer = covered; outer != null; outer = outer.next) {
            if (outer.pin != null && outer.pin.section == own.section) {
                if (outer.pin == submitter) {
                    break;
                }
                carriers.add(outer);
            }
        }
        return carriers;
    }

    void endVisit(SharedSection visited) {
        if (pin != null && pin.section == visited && role == SharedSection.VISITOR && depth == 0) {
            see(null, false);
            leavePin(null, 0);
        }
    }

    private void leavePin(@Nullable Pin next, long nextRole) {
        Pin left = pin;
        long leftRole = role;
        pin = next;
        role = nextRole;
        if (left != null) {
            if (next == null || next.section != left.section) {
                left.section.forgetThread();
            }
            left.section.leave(leftRole);
        }
    }

    @Override
    public Object bean(int index) {
        return requireNonNull(view).bean(index);
    }

    @Override
    public void end() {
        ReadSection own = section;
        if (--depth == 0 && own != null) {
            see(null, false);
            section = null;
            if (pin != null) {
                leavePin(null, 0);
            }
            own.close();
        }
    }

    @Override
    public void close() {
        if (!presence.refersTo(Thread.currentThread())) {
            throw new IllegalStateException(
                    "A section from RcuConfig.read() must be closed by the thread that opened it");
        }
        if (depth == 0) {
            throw new IllegalStateException("This section is already closed");
        }
        end();
    }

    /** What an overlay hides. Closing it brings that back. */
    private final class Covered implements ReadSection {

        private final @Nullable Covered next = covered;
        private final @Nullable ReadSection section = ThreadView.this.section;
        private final int depth = ThreadView.this.depth;
        private @Nullable View view = ThreadView.this.view;
        private @Nullable Pin pin = ThreadView.this.pin;
        private final long role = ThreadView.this.role;

        void unpin() {
            Pin left = requireNonNull(pin);
            pin = null;
            view = null;
            left.section.leave(role);
            left.unpin();
        }

        @Override
        public void close() {
            ThreadView shown = ThreadView.this;
            shown.covered = next;
            shown.see(view, pin != null || section != null);
            shown.section = section;
            shown.depth = depth;
            shown.leavePin(pin, role);
        }
    }
}
