package dev.rcu.spring.integration.r2dbc;

import static dev.rcu.spring.App.PATIENCE;
import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Load;
import dev.rcu.spring.NewThreads;
import dev.rcu.spring.Postgres;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.publish.Generations;
import io.micrometer.core.instrument.MeterRegistry;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactories;
import io.r2dbc.spi.ConnectionFactory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.r2dbc.connection.lookup.AbstractRoutingConnectionFactory;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;

/** {@code rcu.protect=connectionFactory}, against PostgreSQL. */
@Tag("services")
class R2dbcTest extends AppTest {

    private static final String URL = Postgres.URL.replace("jdbc:", "r2dbc:");

    private final Postgres postgres = new Postgres();

    @AfterEach
    void dropRoles() {
        app.close();
        postgres.close();
    }

    private static String config(String role) {
        return "spring.r2dbc: {username: %s, password: %1$s}%n".formatted(role);
    }

    private void start(String url, String role) {
        app.with("r2dbc")
                .yaml(config(role))
                .arguments("--rcu.protect=connectionFactory", "--spring.r2dbc.url=" + url)
                .start();
    }

    private Mono<String> user() {
        return app.bean(DatabaseClient.class)
                .sql("select session_user::text from pg_sleep(0.002)")
                .mapValue(String.class)
                .one();
    }

    private static String userOf(Connection connection) {
        return Flux.from(connection.createStatement("select session_user::text").execute())
                .flatMap(result -> result.map(row -> row.get(0, String.class)))
                .blockLast(PATIENCE);
    }

    private void assertLeft(String role) {
        app.awaitDrained();
        eventually(() -> assertThat(Postgres.connectionsOf(role)).isZero());
    }

    private double gauge(String name) {
        return app.bean(MeterRegistry.class).get("r2dbc.pool." + name).gauge().value();
    }

    @Test
    void twentyRotationsUnderLoadFailNoTransactionAndLeaveNothing() {
        NewThreads threads = new NewThreads();
        List<String> roles = new ArrayList<>(List.of(postgres.createRole(0)));
        app.web().arguments("--spring.r2dbc.pool.initial-size=1", "--spring.r2dbc.pool.max-size=3");
        start(URL, roles.get(0));
        TransactionalOperator transaction = app.bean(TransactionalOperator.class);
        Set<String> seen = ConcurrentHashMap.newKeySet();
        try (Load load = new Load(5, () -> {
            List<String> users = transaction
                    .transactional(Flux.concat(user(), user()))
                    .collectList()
                    .block(PATIENCE);
            assertThat(users).hasSize(2).containsOnly(users.get(0));
            seen.addAll(users);
        })) {
            for (int version = 1; version <= 20; version++) {
                load.awaitMore(20);
                roles.add(postgres.createRole(version));
                app.applyFully(config(roles.get(version)));
                assertLeft(roles.get(version - 1));
                postgres.revoke(version - 1);
            }
            load.awaitMore(20);
        }

        assertThat(seen).containsExactlyInAnyOrderElementsOf(roles);
        assertThat(app.get("/actuator/health/r2dbc").at("/status")).isEqualTo("UP");
        app.close();
        eventually(() -> assertThat(Postgres.connectionsOf(roles.get(20))).isZero());
        // Reactor's pools grow with the machine, but a second would repeat a name. The JVM starts a few threads too.
        eventually(() -> assertThat(threads.names())
                .doesNotHaveDuplicates()
                .filteredOn(name -> !name.matches("(reactor-tcp|parallel)-.*"))
                .hasSizeLessThan(roles.size() / 2));
    }

    @Test
    void aBorrowedConnectionKeepsItsPoolAndAKeptPublisherFollows() {
        String first = postgres.createRole(0);
        String second = postgres.createRole(1);
        app.everything();
        start(URL, first);
        Mono<Connection> kept = Mono.from(app.bean(ConnectionFactory.class).create());
        Connection borrowed = kept.block(PATIENCE);

        assertThat(app.reload("spring.r2dbc: {username: nobody, password: swordfish}")
                        .toString())
                .contains("rejected", "does not exist")
                .doesNotContain("swordfish");
        app.applyFully(config(second) + "spring.r2dbc.pool.max-size: 12");

        App.forAWhile(() -> assertThat(app.bean(Generations.class).draining()).isOne());
        assertThat(userOf(borrowed)).isEqualTo(first);
        Connection later = kept.block(PATIENCE);
        assertThat(userOf(later)).isEqualTo(second);
        assertThat(gauge("max.allocated")).isEqualTo(12);
        Mono.from(borrowed.close()).then(Mono.from(later.close())).block(PATIENCE);
        assertLeft(first);
    }

    @Test
    void aPoolFromTheUrlIsClosedAndMeteredToo() {
        String first = postgres.createRole(0);
        String second = postgres.createRole(1);
        app.everything();
        start(URL.replace("r2dbc:", "r2dbc:pool:") + "?initialSize=1", first);
        assertThat(user().block(PATIENCE)).isEqualTo(first);

        app.applyFully(config(second));

        assertLeft(first);
        assertThat(user().block(PATIENCE)).isEqualTo(second);
        assertThat(gauge("allocated")).isPositive();
    }

    @Test
    void aRoutersPoolsAreCheckedAndClosed() {
        String first = postgres.createRole(0);
        String second = postgres.createRole(1);
        app.everything().with("r2dbc").yaml("roles: " + first).start(Routing.class);
        assertThat(user().contextWrite(Context.of("role", first)).block(PATIENCE))
                .isEqualTo(first);

        assertThat(app.reload("roles: " + second + ",nobody").toString()).contains("rejected", "does not exist");
        assertLeft(second);

        app.apply("roles: " + second);
        assertLeft(first);
        assertThat(user().contextWrite(Context.of("role", second)).block(PATIENCE))
                .isEqualTo(second);
    }

    @Configuration(proxyBeanMethods = false)
    static class Routing {
        @Bean
        @RcuProtected
        ConnectionFactory connectionFactory(@Value("${roles}") List<String> roles) {
            AbstractRoutingConnectionFactory router = new AbstractRoutingConnectionFactory() {
                @Override
                protected Mono<Object> determineCurrentLookupKey() {
                    return Mono.deferContextual(context -> Mono.justOrEmpty(context.getOrEmpty("role")));
                }
            };
            Map<String, ConnectionFactory> pools = new HashMap<>();
            roles.forEach(role -> pools.put(
                    role,
                    ConnectionFactories.get(
                            URL.replace("r2dbc:", "r2dbc:pool:").replace("//", "//" + role + ":" + role + "@")
                                    + "?initialSize=1")));
            router.setTargetConnectionFactories(pools);
            router.setDefaultTargetConnectionFactory(pools.get(roles.get(0)));
            return router;
        }
    }
}
