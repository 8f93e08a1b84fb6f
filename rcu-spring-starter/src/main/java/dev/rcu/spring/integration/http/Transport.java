package dev.rcu.spring.integration.http;

import java.util.Optional;
import org.apache.hc.core5.pool.ConnPoolControl;
import org.apache.hc.core5.util.TimeValue;
import org.eclipse.jetty.client.AbstractConnectionPool;
import org.eclipse.jetty.client.HttpClient;
import org.springframework.util.ClassUtils;

/**
 * The library's client under one of Spring's, if it has connections or threads that only closing ends. The JDK's ends
 * by itself once it is unreachable, and Reactor Netty's pools and threads are shared by all clients.
 */
interface Transport {

    /** The library's own object. */
    Object client();

    boolean isIdle();

    /** Leaves it fit for use. */
    default void closeIdleConnections() {}

    void close() throws Exception;

    static Optional<Transport> of(Object client) {
        ClassLoader loader = Transport.class.getClassLoader();
        if (client.getClass().getName().startsWith("org.apache.hc.")) {
            return Apache.of(client);
        }
        return ClassUtils.isPresent("org.eclipse.jetty.client.HttpClient", loader)
                ? Jetty.of(client)
                : Optional.empty();
    }

    record Apache(AutoCloseable client, ConnPoolControl<?> pool) implements Transport {

        static Optional<Transport> of(Object client) {
            return Parts.fieldsOf(client).stream()
                    .filter(field -> field instanceof ConnPoolControl && client instanceof AutoCloseable)
                    .findFirst()
                    .map(pool -> new Apache((AutoCloseable) client, (ConnPoolControl<?>) pool));
        }

        @Override
        public boolean isIdle() {
            return pool.getTotalStats().getLeased() + pool.getTotalStats().getPending() == 0;
        }

        @Override
        public void closeIdleConnections() {
            pool.closeIdle(TimeValue.ZERO_MILLISECONDS);
        }

        @Override
        public void close() throws Exception {
            client.close();
        }
    }

    record Jetty(HttpClient client) implements Transport {

        static Optional<Transport> of(Object client) {
            return client instanceof HttpClient jetty ? Optional.of(new Jetty(jetty)) : Optional.empty();
        }

        @Override
        public boolean isIdle() {
            return client.getDestinations().stream()
                    .noneMatch(destination -> destination.getConnectionPool() instanceof AbstractConnectionPool pool
                            && pool.getActiveConnectionCount() + pool.getPendingConnectionCount() > 0);
        }

        @Override
        public void close() throws Exception {
            client.stop();
        }
    }
}
