package dev.rcu;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.Executor;

/** Tasks RCU: each task is a section. */
record ReadingExecutor(RcuDomain domain, Executor executor) implements Executor {

    @Override
    public void execute(Runnable task) {
        requireNonNull(task, "task");
        executor.execute(() -> run(task));
    }

    private void run(Runnable task) {
        try (ReadSection section = domain.read()) {
            if (((Confinable) section).slot().isNested()) {
                // It runs in place, inside a section that may be confined, and has made no such promise itself.
                try (ReadSection unconfined = domain.readDetached()) {
                    task.run();
                }
            } else {
                task.run();
            }
        }
    }
}
