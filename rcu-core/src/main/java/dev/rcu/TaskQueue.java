package dev.rcu;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Tasks that run one after another, outside the callback list. One that throws stays at the front, and runs again. */
final class TaskQueue implements Worker.Job {

    final Worker worker;
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();

    TaskQueue(String role, @Nullable Executor executor, Worker.Context context) {
        worker = new Worker(role, this, executor, context);
    }

    void add(Runnable task) {
        tasks.add(task);
        worker.wake();
    }

    @Override
    public long step() {
        for (Runnable task = tasks.peek(); task != null; task = tasks.peek()) {
            task.run();
            tasks.poll();
        }
        return Worker.REST;
    }

    @Override
    public boolean hasWork() {
        return !tasks.isEmpty();
    }
}
