package dev.rcu.spring.reader;

import dev.rcu.ReadSection;
import dev.rcu.spring.section.Pin;
import dev.rcu.spring.section.ThreadViews;
import java.lang.ref.Cleaner;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A task with a hold on its submitter's generation, which it gives up exactly once: after it has run, or cannot. */
final class PinnedTask implements Runnable {

    /** For an executor that drops a task without a word. */
    private static final Cleaner DROPPED = Cleaner.create();

    private final Runnable task;
    private final Hold hold;
    private final Cleaner.Cleanable cleanable;

    private PinnedTask(Runnable task, Pin pin) {
        this.task = task;
        this.hold = new Hold(new AtomicReference<>(pin));
        this.cleanable = DROPPED.register(this, hold);
    }

    /** Returns the task itself if the caller is in no section. */
    static Runnable of(Runnable task, ThreadViews views) {
        Pin pin = views.share();
        return pin != null && pin.tryHold() ? new PinnedTask(task, pin) : task;
    }

    /** Says that a result of {@link #of} will not be run. If it is run after all, it sees the newest generation. */
    static Runnable cancel(Runnable submitted) {
        if (submitted instanceof PinnedTask pinned) {
            pinned.cleanable.clean();
            return pinned.task;
        }
        return submitted;
    }

    @Override
    public void run() {
        Pin pin = hold.pin.getAndSet(null);
        cleanable.clean();
        try (ReadSection section = pin == null ? null : pin.enterHeld()) {
            task.run();
        }
    }

    @Override
    public String toString() {
        return task.toString();
    }

    private record Hold(AtomicReference<@Nullable Pin> pin) implements Runnable {

        @Override
        public void run() {
            Pin held = pin.getAndSet(null);
            if (held != null) {
                held.drop();
            }
        }
    }
}
