package dev.rcu.spring.reload;

import dev.rcu.ReadSection;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.generation.Errand;
import dev.rcu.spring.section.ThreadViews;
import java.time.Duration;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * Publishes the results of reloads in their order, outside their turns. Nobody waits here: a listener may reload, refresh,
 * or wait for a thread that does, and that result is then published by the thread that is already at it.
 */
final class Announcer {

    private static final Log log = LogFactory.getLog(Announcer.class);
    private static final Duration PROMPT = Duration.ofMillis(500);

    private final ThreadViews views;
    private final Duration patience;
    private final Consumer<ReloadResult> publisher;
    private final Queue<ReloadResult> results = new ConcurrentLinkedQueue<>();
    private final AtomicReference<@Nullable Turn> publishing = new AtomicReference<>();

    /** @param patience how long a listener may hold up the next results */
    Announcer(ThreadViews views, Duration patience, Consumer<ReloadResult> publisher) {
        this.views = views;
        this.patience = patience;
        this.publisher = publisher;
    }

    /** Call this within the reload's turn. */
    void add(ReloadResult result) {
        results.add(result);
    }

    /** Call this after it. */
    void publish() {
        // Looking again after giving up the turn finds what came from a thread that failed to take it.
        while (!results.isEmpty()) {
            Turn other = publishing.get();
            if (other != null && !other.hasOutlasted(patience)) {
                return;
            }
            Turn own = new Turn(Thread.currentThread(), System.nanoTime());
            if (publishing.compareAndSet(other, own)) {
                try {
                    Optional.ofNullable(results.poll()).ifPresent(result -> tell(publisher, result));
                } finally {
                    publishing.compareAndSet(own, null);
                }
            }
        }
    }

    /** For a thread with more to do, such as the watcher's. */
    void publishAside() {
        if (!results.isEmpty()) {
            Errand.start("rcu-announce", "Publishing RcuReloadEvent", this::publish)
                    .await(PROMPT);
        }
    }

    /** The caller may be a request on an older generation, and listeners expect the new one. */
    void tell(Consumer<ReloadResult> listener, ReloadResult result) {
        try (ReadSection section = views.readNewest(() -> "listeners of RcuReloadEvent")) {
            listener.accept(result);
        } catch (Throwable e) {
            StackTraceElement[] stack = e.getStackTrace();
            log.warn("A listener of RcuReloadEvent threw " + e.getClass().getName()
                    + (stack.length == 0 ? "" : " at " + stack[0]));
        }
    }

    private record Turn(Thread thread, long since) {

        /** A listener that reloads has not hung, however long it has taken. */
        boolean hasOutlasted(Duration patience) {
            return !thread.equals(Thread.currentThread())
                    && Duration.ofNanos(System.nanoTime() - since).compareTo(patience) > 0;
        }
    }
}
