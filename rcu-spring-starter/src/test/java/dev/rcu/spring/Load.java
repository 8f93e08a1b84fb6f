package dev.rcu.spring;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** Threads that repeat some work, outside any section, until this is closed. Closing fails if the work ever did. */
public final class Load implements AutoCloseable {

    private final AtomicBoolean stop = new AtomicBoolean();
    private final AtomicInteger count = new AtomicInteger();
    private final List<CompletableFuture<Void>> workers;

    public Load(int threads, Runnable work) {
        Runnable worker = () -> {
            while (!stop.get()) {
                work.run();
                count.incrementAndGet();
            }
        };
        workers = Stream.generate(() -> CompletableFuture.runAsync(worker, task -> new Thread(task).start()))
                .limit(threads)
                .toList();
    }

    public void awaitMore(int rounds) {
        int target = count.get() + rounds;
        App.eventually(() -> {
            workers.forEach(worker -> worker.getNow(null));
            assertThat(count.get()).isGreaterThanOrEqualTo(target);
        });
    }

    @Override
    public void close() {
        stop.set(true);
        workers.forEach(CompletableFuture::join);
    }
}
