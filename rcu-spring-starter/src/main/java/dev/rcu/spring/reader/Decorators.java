package dev.rcu.spring.reader;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.core.task.TaskDecorator;

/** Adds to the decorator that one of Spring's executors or schedulers has. Spring has a setter for it, but no getter. */
final class Decorators {

    private Decorators() {}

    /** Returns false if that had been done already, or if {@code change} answers null. */
    static boolean install(Object executor, UnaryOperator<@Nullable TaskDecorator> change) {
        DirectFieldAccessor fields = new DirectFieldAccessor(executor);
        TaskDecorator own = (TaskDecorator) fields.getPropertyValue("taskDecorator");
        TaskDecorator changed = own instanceof Installed ? null : change.apply(own);
        if (changed != null) {
            fields.setPropertyValue("taskDecorator", new Installed(changed));
        }
        return changed != null;
    }

    static Runnable apply(@Nullable TaskDecorator own, Runnable task) {
        return own == null ? task : own.decorate(task);
    }

    private record Installed(TaskDecorator decorator) implements TaskDecorator {

        @Override
        public Runnable decorate(Runnable task) {
            return decorator.decorate(task);
        }
    }
}
