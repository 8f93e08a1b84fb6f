package dev.rcu;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** A thread that does what a test tells it, one step at a time. */
final class Actor implements AutoCloseable {

    private final ExecutorService executor;
    private final Deque<ReadSection> sections = new ArrayDeque<>();

    Actor(String name) {
        executor = Executors.newSingleThreadExecutor(task -> {
            Thread thread = new Thread(task, name);
            thread.setDaemon(true);
            return thread;
        });
    }

    /** An actor that is already inside a section. */
    static Actor reading(RcuDomain rcu) {
        return new Actor("reader").enter(rcu);
    }

    Actor enter(RcuDomain rcu) {
        run(() -> sections.push(rcu.read()));
        return this;
    }

    void leave() {
        run(() -> sections.pop().close());
    }

    void run(Runnable step) {
        start(step).join();
    }

    CompletableFuture<Void> start(Runnable step) {
        return CompletableFuture.runAsync(step, executor);
    }

    @Override
    public void close() {
        run(() -> {
            while (!sections.isEmpty()) {
                sections.pop().close();
            }
        });
        executor.shutdown();
    }
}
