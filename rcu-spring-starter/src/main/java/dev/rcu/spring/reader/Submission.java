package dev.rcu.spring.reader;

import dev.rcu.ReadSection;
import dev.rcu.spring.section.Hold;
import dev.rcu.spring.section.ThreadViews;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A task as the application's decorator has left it, and the hold that it is to run in, which the caller takes over. */
record Submission(Runnable task, @Nullable Hold hold) {

    static Submission of(Runnable task, UnaryOperator<Runnable> decorator, ThreadViews views) {
        if (!EndlessTasks.includes(task, views)) {
            return new Submission(decorator.apply(task), views.share());
        }
        Hold preview = views.preview();
        // Or else the decorator would bring the pin along, through Micrometer's snapshots.
        try (ReadSection none = views.outside()) {
            return new Submission(decorator.apply(task), preview);
        }
    }
}
