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
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * The JDBC connections that callers have taken from one instance. A connection can outlive the call's section, as in a
 * transaction outside any request, and its pool must wait for it.
 */
final class LentConnections implements Lender.Loans {

    private final Set<Loan> open = ConcurrentHashMap.newKeySet();

    @Override
    public Object lend(Object connection) {
        Loan loan = new Loan((Connection) connection);
        open.add(loan);
        return Proxy.newProxyInstance(LentConnections.class.getClassLoader(), new Class<?>[] {Connection.class}, loan);
    }

    @Override
    public boolean areAllReturned() {
        // A caller may have closed the connection itself, by way of a statement.
        open.removeIf(Loan::isClosed);
        return open.isEmpty();
    }

    private final class Loan implements InvocationHandler {

        private final Connection connection;

        Loan(Connection connection) {
            this.connection = connection;
        }

        boolean isClosed() {
            try {
                return connection.isClosed();
            } catch (SQLException broken) {
                return true;
            }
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
