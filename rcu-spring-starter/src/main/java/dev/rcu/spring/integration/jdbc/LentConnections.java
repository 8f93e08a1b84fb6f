package dev.rcu.spring.integration.jdbc;

import dev.rcu.spring.proxy.Lender;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * The JDBC connections that callers have taken from one instance. A connection can outlive the call's section, as in a
 * transaction outside any request, and its pool must wait for it.
 */
final class LentConnections implements Lender.Loans {

    private static final int LOANS_PER_SWEEP = 16;

    private final Set<Loan> open = ConcurrentHashMap.newKeySet();

    /** Hikari evicts only a connection of its own class, so these go out as they are, and are asked if they are closed. */
    private final Set<Connection> bare = ConcurrentHashMap.newKeySet();

    @Override
    public Object lend(Object connection) {
        if (connection.getClass().getName().startsWith("com.zaxxer.hikari.")) {
            if (ThreadLocalRandom.current().nextInt(LOANS_PER_SWEEP) == 0) {
                bare.removeIf(LentConnections::isClosed);
            }
            bare.add((Connection) connection);
            return connection;
        }
        Loan loan = new Loan((Connection) connection);
        open.add(loan);
        return Proxy.newProxyInstance(LentConnections.class.getClassLoader(), new Class<?>[] {Connection.class}, loan);
    }

    @Override
    public boolean areAllReturned() {
        // A caller may have closed the connection itself, by way of a statement.
        open.removeIf(loan -> isClosed(loan.connection));
        bare.removeIf(connection -> isClosed(connection) || isEvicted(connection));
        return open.isEmpty() && bare.isEmpty();
    }

    /** An answer that is out of date only keeps the pool open until the next poll. */
    private static boolean isClosed(Connection connection) {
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

    private final class Loan implements InvocationHandler {

        private final Connection connection;

        Loan(Connection connection) {
            this.connection = connection;
        }

        @Override
        public @Nullable Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
            if (ReflectionUtils.isEqualsMethod(method)) {
                return proxy == arguments[0];
            }
            try {
                return method.invoke(connection, arguments);
            } catch (InvocationTargetException e) {
                throw e.getTargetException();
            } finally {
                if (method.getName().equals("close")) {
                    open.remove(this);
                }
            }
        }
    }
}
