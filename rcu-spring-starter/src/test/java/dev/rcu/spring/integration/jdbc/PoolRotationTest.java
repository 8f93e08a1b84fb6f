package dev.rcu.spring.integration.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Journal;
import dev.rcu.spring.Postgres;
import dev.rcu.spring.RcuHolder;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.Traffic;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** The main job: a connection pool is replaced a hundred times under real HTTP traffic. */
class PoolRotationTest extends AppTest {

    private static final int RELOADS = 100;

    private static String config(int version, String url, String user) {
        return """
                version: %d
                database:
                  url: %s
                  username: %s
                  password: %3$s
                """.formatted(version, url, user);
    }

    @Test
    @Tag("slow")
    void onH2() {
        rotate(version -> config(version, "jdbc:h2:mem:rotation" + version, "user_" + version), version -> {});
    }

    @Test
    @Tag("services")
    void onPostgresWithEachOldRoleRevoked() {
        try (Postgres postgres = new Postgres()) {
            rotate(version -> config(version, Postgres.URL, postgres.createRole(version)), version -> {
                app.awaitDrained();
                postgres.revoke(version);
            });
        }
    }

    private void rotate(IntFunction<String> configOf, IntConsumer afterReplacing) {
        app.web().yaml(configOf.apply(0)).start(Service.class);
        Journal journal = app.bean(Journal.class);
        Traffic traffic = new Traffic(app, "/versions", 16);
        List<App.Reply> replies;
        try {
            for (int version = 1; version <= RELOADS; version++) {
                traffic.awaitMore(20);
                assertThat(app.yaml(configOf.apply(version))
                                .post("/actuator/rcureload", "")
                                .status())
                        .isEqualTo(200);
                afterReplacing.accept(version - 1);
            }
        } finally {
            replies = traffic.stop();
        }
        app.awaitDrained();

        assertThat(replies).filteredOn(reply -> reply.status() != 200).isEmpty();
        assertThat(replies)
                .filteredOn(reply -> !reply.body().matches("(\\d+)( \\1){4}"))
                .isEmpty();
        assertThat(replies.stream().map(App.Reply::body).distinct().count()).isGreaterThan(RELOADS / 2);
        assertThat(journal.entries())
                .containsExactlyInAnyOrderElementsOf(
                        IntStream.range(0, RELOADS).mapToObj(i -> "close " + i).toList());
        app.close();
    }

    private static String versionOf(String user) {
        return user.substring(user.lastIndexOf('_') + 1);
    }

    @RcuProtected
    @ConfigurationProperties("database")
    record Database(String url, String username, String password) {}

    @Configuration(proxyBeanMethods = false)
    @EnableConfigurationProperties(Database.class)
    @Import({Journal.class, Versions.class})
    static class Service {
        @Bean
        @RcuProtected
        HikariDataSource dataSource(Database database, Journal journal) {
            HikariDataSource pool = new HikariDataSource() {
                @Override
                public void close() {
                    journal.add("close " + versionOf(database.username()));
                    super.close();
                }
            };
            pool.setJdbcUrl(database.url());
            pool.setUsername(database.username());
            pool.setPassword(database.password());
            pool.setMaximumPoolSize(3);
            return pool;
        }
    }

    @RestController
    record Versions(RcuHolder<Database> database, JdbcTemplate jdbc, Environment environment) {
        @GetMapping("/versions")
        String versions() {
            return String.join(
                    " ",
                    environment.getProperty("version"),
                    versionOf(jdbc.queryForObject("select current_user", String.class)),
                    versionOf(database.get().username()),
                    versionOf(jdbc.queryForObject("select current_user", String.class)),
                    environment.getProperty("version"));
        }
    }
}
