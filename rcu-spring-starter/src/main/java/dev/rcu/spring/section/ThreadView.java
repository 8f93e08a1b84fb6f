package dev.rcu.spring.section;

import static java.util.Objects.requireNonNull;

import dev.rcu.ReadSection;
import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.generation.View;
import dev.rcu.spring.proxy.Call;
import org.jspecify.annotations.Nullable;

/** One thread's place among the generations. It is also the section that all the thread's sections share. */
final class ThreadView implements Call, ReadSection {

    private final Thread thread = Thread.currentThread();

    /** Null outside any section. */
    @Nullable
    View view;

    /** The pin on {@link #view}, if this thread has a hold on one. */
    @Nullable
    Pin pin;

    /** Whether that hold is a visitor's. */
    private boolean visitor;

    /** The domain's section under {@link #view}, unless somebody else keeps that open. */
    private @Nullable ReadSection section;

    private int depth;
    private @Nullable Covered covered;

    void open(ReadSection opened, Generation generation) {
        section = opened;
        view = generation;
        depth = 1;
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

    /** Shows {@code other} until the result is closed, whatever the thread saw before. Takes over a hold on the pin. */
    ReadSection overlay(@Nullable View other, @Nullable Pin held, boolean asVisitor) {
        Covered outer = new Covered();
        covered = outer;
        view = other;
        pin = held;
        visitor = asVisitor;
        section = null;
        depth = 0;
        return outer;
    }

    /** Takes this thread out of its pin, at every level, and ends the pin for those who come later. */
    void unpin() {
        Pin left = pin;
        boolean nested = depth > 0;
        for (Covered outer = covered; outer != null; outer = outer.next) {
            nested |= left != null && outer.pin == left && outer.depth > 0;
        }
        if (nested) {
            throw new IllegalStateException(
                    "unpin() cannot be called inside RcuConfig.read() or @RcuRead, which promise one generation");
        }
        if (left == null) {
            return;
        }
        for (Covered outer = covered; outer != null; outer = outer.next) {
            if (outer.pin == left) {
                outer.pin = null;
                outer.view = null;
                left.drop(outer.visitor);
                outer.visitor = false;
            }
        }
        view = null;
        leavePin(null, false);
        left.abandon();
    }

    void endVisit(Pin visited) {
        if (pin == visited && visitor && depth == 0) {
            view = null;
            leavePin(null, false);
        }
    }

    private void leavePin(@Nullable Pin next, boolean nextAsVisitor) {
        Pin left = pin;
        boolean leftAsVisitor = visitor;
        pin = next;
        visitor = nextAsVisitor;
        if (left != null) {
            if (left != next) {
                left.forgetThread();
            }
            left.drop(leftAsVisitor);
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
            view = null;
            section = null;
            if (pin != null) {
                leavePin(null, false);
            }
            own.close();
        }
    }

    @Override
    public void close() {
        if (thread != Thread.currentThread()) {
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
        private boolean visitor = ThreadView.this.visitor;

        @Override
        public void close() {
            ThreadView shown = ThreadView.this;
            shown.covered = next;
            shown.view = view;
            shown.section = section;
            shown.depth = depth;
            shown.leavePin(pin, visitor);
        }
    }
}
