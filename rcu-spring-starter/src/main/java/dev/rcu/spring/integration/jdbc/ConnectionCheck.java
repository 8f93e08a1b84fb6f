package dev.rcu.spring.integration.jdbc;

import dev.rcu.spring.build.Client;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import javax.sql.DataSource;

/** A pool connects on first use, so a wrong password would survive its construction. */
public final class ConnectionCheck implements Client<DataSource> {

    private static final int VALIDATION_SECONDS = 5;

    @Override
    public Class<DataSource> type() {
        return DataSource.class;
    }

    @Override
    public void check(String beanName, DataSource previous, DataSource next) throws SQLException {
        for (DataSource branch : Pools.LAYERS.branches(next)) {
            try (Connection connection = branch.getConnection()) {
                if (!connection.isValid(VALIDATION_SECONDS)) {
                    throw new SQLTransientConnectionException("The database does not answer");
                }
            }
        }
    }
}
