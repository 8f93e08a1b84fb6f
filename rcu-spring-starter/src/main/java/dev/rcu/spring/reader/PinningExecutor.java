package dev.rcu.spring.reader;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.section.ThreadViews;
import java.util.concurrent.Executor;

/** Runs each task on its submitter's generation. */
public record PinningExecutor(Executor delegate, ThreadViews views) implements Executor {

    public PinningExecutor {
        requireNonNull(delegate, "executor");
    }

    @Override
    public void execute(Runnable task) {
        Runnable pinned = PinnedTask.of(Submission.of(requireNonNull(task, "task"), same -> same, views));
        try {
            delegate.execute(pinned);
        } catch (RuntimeException | Error refusal) {
            PinnedTask.cancel(pinned);
            throw refusal;
        }
    }
}
