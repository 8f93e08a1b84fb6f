package dev.rcu.spring.integration.http;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.rcu.spring.generation.Errand;
import java.lang.ref.Cleaner;
import java.lang.ref.WeakReference;
import java.util.IdentityHashMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.util.function.ThrowingConsumer;

/**
 * Ends the transports of replaced clients. A client's last reader is not its last user: a request is sent after the call
 * that began it has returned, a {@code Mono} can be subscribed to at any time, and {@code mutate()} shares the transport
 * for good. So the idle connections go at once, which breaks nobody, and the rest when nothing can reach it any more.
 */
final class Transports {

    /** Not on the common pool, which the very requests that it waits for may be blocking. */
    private static final Executor SOON = CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS, task -> {
        Thread thread = new Thread(null, task, "rcu-http-cleanup", 0, false);
        thread.setDaemon(true);
        thread.start();
    });

    private final Supplier<Cleaner> cleaner = SingletonSupplier.of(Cleaner::create);

    /** By the library's client: Spring's request factory or connector, through which it is used. */
    @GuardedBy("this")
    private final IdentityHashMap<Object, Watch> watches = new IdentityHashMap<>();

    synchronized void closeAfter(Object user, Transport transport) {
        Watch watch = watches.get(transport.client());
        if (watch == null) {
            watches.put(transport.client(), new Watch(user));
            cleaner.get().register(user, () -> whenIdle(transport, () -> close(transport)));
        } else if (!watch.user.refersTo(user)) {
            watch.shared = true;
        }
    }

    private void close(Transport transport) {
        if (forget(transport)) {
            ThrowingConsumer<Transport> close = Transport::close;
            Errand.attempt("Closing a replaced HTTP client", () -> close.accept(transport));
        }
    }

    /** False for one that the application keeps, and hands to each new client. */
    private synchronized boolean forget(Transport transport) {
        Watch watch = watches.get(transport.client());
        return watch != null && !watch.shared && watches.remove(transport.client(), watch);
    }

    /** Later, since a pool counts only a connection that was last used before this moment as idle. */
    void trim(Transport transport) {
        whenIdle(transport, transport::closeIdleConnections);
    }

    private static void whenIdle(Transport transport, Runnable action) {
        SOON.execute(() -> {
            if (transport.isIdle()) {
                action.run();
            } else {
                transport.closeIdleConnections();
                whenIdle(transport, action);
            }
        });
    }

    /** Guarded by the lock of the map that it is in. */
    private static final class Watch {

        final WeakReference<Object> user;
        boolean shared;

        Watch(Object user) {
            this.user = new WeakReference<>(user);
        }
    }
}
