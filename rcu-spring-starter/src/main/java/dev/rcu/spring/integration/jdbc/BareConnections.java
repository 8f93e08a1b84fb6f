package dev.rcu.spring.integration.jdbc;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Connections that go out as they are, since Hikari evicts only one of its own class. Nothing tells of their return, so they
 * are asked whether they are closed. Each usually takes the place of its thread's last one. Lock-free.
 */
final class BareConnections {

    private static final int PLACES = 256;
    private static final int LOANS_PER_SWEEP = 16;

    private final AtomicReferenceArray<@Nullable Connection> byThread = new AtomicReferenceArray<>(PLACES);
    private final Queue<Connection> others = new ConcurrentLinkedQueue<>();

    @SuppressWarnings("deprecation") // threadId() needs Java 19
    void add(Connection connection) {
        int place = (int) Thread.currentThread().getId() & (PLACES - 1);
        Connection last = byThread.get(place);
        if ((last == null || isClosed(last)) && byThread.compareAndSet(place, last, connection)) {
            return;
        }
        if (ThreadLocalRandom.current().nextInt(LOANS_PER_SWEEP) == 0) {
            others.removeIf(BareConnections::isClosed);
        }
        others.add(connection);
    }

    boolean areAllReturned() {
        return Stream.concat(IntStream.range(0, PLACES).mapToObj(byThread::get), others.stream())
                .allMatch(connection -> connection == null || isClosed(connection) || isEvicted(connection));
    }

    /** An answer that is out of date only keeps the pool open until the next poll. */
    static boolean isClosed(Connection connection) {
        try {
            return connection.isClosed();
        } catch (SQLException broken) {
            return true;
        }
    }

    /** Eviction closes the driver's connection and leaves Hikari's open. */
    private static boolean isEvicted(Connection connection) {
        try {
            return connection.unwrap(Connection.class).isClosed();
        } catch (SQLException broken) {
            return true;
        }
    }
}
