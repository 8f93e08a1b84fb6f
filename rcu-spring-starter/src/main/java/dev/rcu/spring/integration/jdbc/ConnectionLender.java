package dev.rcu.spring.integration.jdbc;

import dev.rcu.spring.proxy.Lender;
import java.lang.reflect.Method;
import javax.sql.DataSource;

/** Keeps a pool open while a connection that was taken through its proxy is. */
public final class ConnectionLender implements Lender {

    @Override
    public boolean lends(Class<?> type, Method method) {
        // By name first, so that an application without java.sql never loads it.
        return method.getReturnType().getName().equals("java.sql.Connection")
                && DataSource.class.isAssignableFrom(type);
    }

    @Override
    public Loans newLoans() {
        return new LentConnections();
    }
}
