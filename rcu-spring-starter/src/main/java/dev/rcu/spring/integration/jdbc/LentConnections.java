package dev.rcu.spring.integration.jdbc;

import dev.rcu.spring.proxy.Lender;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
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
    private final BareConnections bare = new BareConnections();

    @Override
    public Object lend(Object connection) {
        if (connection.getClass().getName().startsWith("com.zaxxer.hikari.")) {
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
        open.removeIf(loan -> BareConnections.isClosed(loan.connection));
        return open.isEmpty() && bare.areAllReturned();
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
