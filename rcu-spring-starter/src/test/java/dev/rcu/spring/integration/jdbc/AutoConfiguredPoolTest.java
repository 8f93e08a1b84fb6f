package dev.rcu.spring.integration.jdbc;

import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Postgres;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.Traffic;
import dev.rcu.spring.publish.Generations;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.persistence.EntityManager;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.Assert;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** {@code rcu.protect=dataSource}, with no Java code for the pool. */
@Tag("libraries")
class AutoConfiguredPoolTest extends AppTest {

    private static String config(String url, String user, String password, int size) {
        return """
                spring.datasource:
                  url: %s
                  username: %s
                  password: %s
                  hikari.maximum-pool-size: %d
                """.formatted(url, user, password, size);
    }

    private static String h2(String user, int size) {
        return config("jdbc:h2:mem:auto_" + user, user, "right", size);
    }

    private void start(String yaml, String... arguments) {
        app.web()
                .yaml(yaml)
                .arguments("--rcu.protect=dataSource", "--spring.autoconfigure.exclude=")
                .arguments(arguments)
                .start(Users.class);
    }

    @Test
    void aNewPoolGoesLiveWithAsManyConnectionsAsTheOldOneHasOut() throws SQLException {
        start(h2("cold", 4));
        DataSource pool = app.bean(DataSource.class);

        try (Connection first = pool.getConnection();
                Connection second = pool.getConnection();
                Connection third = pool.getConnection();
                Connection fourth = pool.getConnection()) {
            app.apply(h2("warm", 4));

            assertThat(currentPool().getHikariPoolMXBean().getTotalConnections())
                    .isEqualTo(4);
        }
    }

    private HikariDataSource currentPool() throws SQLException {
        return app.bean(DataSource.class).unwrap(HikariDataSource.class);
    }

    @Test
    void jdbcJpaTransactionsHealthAndMetersFollowThePool() throws SQLException {
        start(h2("first", 2));
        HikariDataSource first = currentPool();
        assertThat(app.get("/users").body()).isEqualTo("FIRST FIRST");

        ReloadResult result = app.apply(h2("second", 3));
        app.awaitDrained();

        assertThat(result.restartRequired()).isEmpty();
        assertThat(first.isClosed()).isTrue();
        assertThat(app.get("/users").body()).isEqualTo("SECOND SECOND");
        assertThat(app.get("/actuator/health/db").at("/status")).isEqualTo("UP");
        MeterRegistry meters = app.bean(MeterRegistry.class);
        try (Connection held = app.bean(DataSource.class).getConnection()) {
            for (String prefix : List.of("jdbc", "hikaricp")) {
                assertThat(meters.get(prefix + ".connections.max").gauges())
                        .singleElement()
                        .returns(3.0, Gauge::value);
                eventually(() -> assertThat(meters.get(prefix + ".connections.active")
                                .gauge()
                                .value())
                        .isOne());
            }
        }
        assertThat(meters.get("hikaricp.connections.max").gauge().getId().getTag("pool"))
                .isEqualTo(first.getPoolName());
    }

    @Test
    void aWrongPasswordIsRejectedAndThenRetriedUntilTheDatabaseKnowsIt() {
        start(
                h2("rotating", 2),
                "--rcu.watch.enabled=true",
                "--rcu.watch.quiet-period=50ms",
                "--rcu.watch.retry-delay=200ms");

        ReloadResult result = app.reload(h2("rotating", 2).replace("right", "swordfish"));
        assertThat(result.toString()).contains("rejected", "spring.datasource.password", "line 4");
        assertThat(app.get("/users").status()).isEqualTo(200);

        app.bean(JdbcTemplate.class).execute("set password 'swordfish'");
        eventually(() -> assertThat(app.config().generation()).isEqualTo(2));
        assertThat(app.log()).doesNotContain("swordfish");
    }

    @Test
    void aConnectionBorrowedOutsideAnySectionKeepsItsPoolOpenUntilItIsClosed() throws SQLException {
        start(h2("lender", 2));
        HikariDataSource lender = currentPool();
        try (Connection direct = app.bean(DataSource.class).getConnection()) {
            Statement statement = app.bean(DataSource.class).getConnection().createStatement();
            app.apply(h2("next", 2));
            App.forAWhile(() -> assertThat(lender.isClosed()).isFalse());
            assertThat(statement.execute("select 1")).isTrue();

            statement.getConnection().close();
            App.forAWhile(() -> assertThat(lender.isClosed()).isFalse());
            assertThat(direct.isValid(1)).isTrue();
        }
        app.awaitDrained();
        assertThat(lender.isClosed()).isTrue();
    }

    @Test
    void aTransactionOutsideAnySectionStaysOnItsPool() {
        start(h2("before", 2));

        String users = app.bean(TransactionTemplate.class).execute(transaction -> {
            app.apply(h2("after", 2));
            App.forAWhile(
                    () -> assertThat(app.bean(Generations.class).draining()).isOne());
            return app.bean(Users.class).users();
        });

        assertThat(users).isEqualTo("BEFORE BEFORE");
        assertThat(app.bean(Users.class).users()).isEqualTo("AFTER AFTER");
    }

    @Test
    void aNameThatMatchesNoBeanFailsTheStart() {
        assertThatThrownBy(() -> app.arguments("--rcu.protect=datasorce").start())
                .hasMessageContaining("'datasorce': rcu.protect names it");
    }

    @Test
    @Tag("services")
    void onPostgresARoleIsRotatedUnderLoadAndRevokedOnceDrainedAndNoQueryFails() {
        try (Postgres postgres = new Postgres()) {
            String role = postgres.createRole(0);
            start(config(Postgres.URL, role, role, 4));
            Traffic traffic = new Traffic(app, "/users", 16);
            List<App.Reply> replies;
            try {
                assertThat(app.reload(config(Postgres.URL, "nobody", "x", 4)).errors())
                        .isNotEmpty();
                for (int version = 1; version <= 10; version++) {
                    role = postgres.createRole(version);
                    app.apply(config(Postgres.URL, role, role, 4));
                    app.awaitDrained();
                    postgres.revoke(version - 1);
                    traffic.awaitMore(100);
                }
            } finally {
                replies = traffic.stop();
                app.close();
            }
            assertThat(replies)
                    .filteredOn(reply -> reply.status() != 200 || !reply.body().matches("(\\w+) \\1"))
                    .isEmpty();
            assertThat(replies.stream().map(App.Reply::body).distinct().count()).isGreaterThanOrEqualTo(10);
        }
    }

    @RestController
    static class Users {
        @Autowired
        EntityManager jpa;

        @Autowired
        JdbcTemplate jdbc;

        @Transactional
        @GetMapping("/users")
        public String users() {
            // Outside the transaction, the template would get a connection that commits by itself.
            Assert.state(!jdbc.execute(Connection::getAutoCommit), "JdbcTemplate runs outside the transaction");
            return jpa.createNativeQuery("select current_user").getSingleResult() + " "
                    + jdbc.queryForObject("select current_user", String.class);
        }
    }
}
