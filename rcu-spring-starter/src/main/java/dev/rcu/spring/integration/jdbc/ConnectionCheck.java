package dev.rcu.spring.integration.jdbc;

import dev.rcu.spring.build.Preparer;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import javax.sql.DataSource;
import org.springframework.core.Ordered;

/** A pool connects on first use, so a wrong password would survive its construction. */
public final class ConnectionCheck implements Preparer, Ordered {

    private static final int VALIDATION_SECONDS = 5;

    @Override
    public void prepare(String beanName, Object previous, Object next) throws SQLException {
        if (next instanceof DataSource dataSource) {
            try (Connection connection = dataSource.getConnection()) {
                if (!connection.isValid(VALIDATION_SECONDS)) {
                    throw new SQLTransientConnectionException("The database does not answer");
                }
            }
        }
    }

    /** Late, because a pool that has connected can no longer be configured. */
    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE - 1;
    }
}
