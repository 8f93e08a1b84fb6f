package dev.rcu.spring.integration.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

class BareConnectionsTest {

    /** A negative step borrows a connection, and any other closes one. */
    @Property(seed = "15", tries = 40)
    void allAreReturnedExactlyWhenNoneIsOpen(@ForAll @Size(max = 40) List<@IntRange(min = -4, max = 4) Integer> steps)
            throws SQLException {
        BareConnections lent = new BareConnections();
        List<Connection> open = new ArrayList<>();
        for (int step : steps) {
            if (step < 0) {
                Connection connection = DriverManager.getConnection("jdbc:h2:mem:bare");
                open.add(connection);
                lent.add(connection);
            } else if (!open.isEmpty()) {
                open.remove(step % open.size()).close();
            }
            assertThat(lent.areAllReturned()).isEqualTo(open.isEmpty());
        }
        for (Connection connection : open) {
            connection.close();
        }
        assertThat(lent.areAllReturned()).isTrue();
    }
}
