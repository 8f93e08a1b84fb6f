package dev.rcu.spring;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** Clients that send one request after another until they are stopped. */
public final class Traffic {

    private final AtomicBoolean stop = new AtomicBoolean();
    private final Queue<App.Reply> replies = new ConcurrentLinkedQueue<>();
    private final AtomicInteger count = new AtomicInteger();
    private final List<CompletableFuture<Void>> clients;

    public Traffic(App app, String path, int connections) {
        Runnable client = () -> {
            while (!stop.get()) {
                replies.add(app.get(path));
                count.incrementAndGet();
            }
        };
        clients = Stream.generate(() -> CompletableFuture.runAsync(client, task -> new Thread(task).start()))
                .limit(connections)
                .toList();
    }

    public void awaitMore(int requests) {
        int target = count.get() + requests;
        App.eventually(() -> assertThat(count.get()).isGreaterThanOrEqualTo(target));
    }

    /** Fails if any request got no reply. */
    public List<App.Reply> stop() {
        stop.set(true);
        clients.forEach(CompletableFuture::join);
        return List.copyOf(replies);
    }
}
