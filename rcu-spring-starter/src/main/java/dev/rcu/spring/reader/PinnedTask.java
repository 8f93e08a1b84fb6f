package dev.rcu.spring.reader;

import dev.rcu.ReadSection;
import dev.rcu.spring.section.Hold;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;

/** A task with a hold on its submitter's generation, which it gives up exactly once: after it has run, or cannot. */
final class PinnedTask implements Runnable {

    /** For an executor that drops a task without a word. */
    static final Cleaner DROPPED = Cleaner.create();

    private final Runnable task;
    private final Hold hold;
    private final Cleaner.Cleanable cleanable;

    private PinnedTask(Runnable task, Hold hold) {
        this.task = task;
        this.hold = hold;
        this.cleanable = DROPPED.register(this, hold::close);
    }

    /** Returns the task itself if it has no hold. */
    static Runnable of(Submission submission) {
        Hold hold = submission.hold();
        return hold != null ? new PinnedTask(submission.task(), hold) : submission.task();
    }

    /** Says that a result of {@link #of} will not be run. If it is run after all, it may see the newest generation. */
    static Runnable cancel(Runnable submitted) {
        if (submitted instanceof PinnedTask pinned) {
            pinned.cleanable.clean();
            return pinned.task;
        }
        return submitted;
    }

    @Override
    public void run() {
        try (ReadSection section = hold.enter()) {
            task.run();
        } finally {
            cleanable.clean();
            Reference.reachabilityFence(this);
        }
    }

    @Override
    public String toString() {
        return task.toString();
    }
}
