package dev.rcu.spring.integration.jdbc;

import static dev.rcu.spring.App.eventually;
import static dev.rcu.spring.ReloadResult.Outcome.REJECTED;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Load;
import dev.rcu.spring.NewThreads;
import dev.rcu.spring.Postgres;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.publish.Generations;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.sql.DataSource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Primary;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.UserCredentialsDataSourceAdapter;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.ClassUtils;

/** Pools behind decorators, lazy proxies and routers. */
@Tag("libraries")
class WrappedPoolTest extends AppTest {

    private static final ThreadLocal<String> TENANT = new ThreadLocal<>();

    private HikariDataSource pool() throws SQLException {
        return app.bean(DataSource.class).unwrap(HikariDataSource.class);
    }

    private String ask(String sql) {
        return app.bean(JdbcTemplate.class).queryForObject(sql, String.class);
    }

    private String askAs(String tenant, String sql) {
        TENANT.set(tenant);
        try {
            return ask(sql);
        } finally {
            TENANT.remove();
        }
    }

    private HikariDataSource poolOf(String tenant) throws SQLException {
        return (HikariDataSource) app.bean(DataSource.class)
                .unwrap(Router.class)
                .getResolvedDataSources()
                .get(tenant);
    }

    @Test
    void aDecoratedEmbeddedDatabaseKeepsItsDataAndItsMetersFollow() throws SQLException {
        app.everything().arguments("--rcu.protect=dataSource").start(Decorating.class);
        app.bean(JdbcTemplate.class).execute("create table pets as select 'cat' name");
        HikariDataSource first = pool();

        assertThat(app.reload("spring.datasource.password: wrong").outcome()).isEqualTo(REJECTED);
        ReloadResult result = app.apply("spring.datasource.hikari.maximum-pool-size: 3");
        app.awaitDrained();

        assertThat(result.warnings()).isEmpty();
        assertThat(result.restartRequired()).isEmpty();
        assertThat(first.isClosed()).isTrue();
        assertThat(ask("select name from pets")).isEqualTo("cat");
        for (String meter : List.of("jdbc.connections.max", "hikaricp.connections.max")) {
            assertThat(app.bean(MeterRegistry.class).get(meter).gauges())
                    .singleElement()
                    .returns(3.0, Gauge::value);
        }
    }

    @Test
    void anEmbeddedDatabaseWithoutAPoolIsNeverReplaced() throws ClassNotFoundException {
        String boot4 = "org.springframework.boot.jdbc.autoconfigure.EmbeddedDataSourceConfiguration";
        Class<?> unpooled = Class.forName(
                ClassUtils.isPresent(boot4, null) ? boot4 : boot4.replace("jdbc.autoconfigure", "autoconfigure.jdbc"));
        app.everything().arguments("--rcu.protect=dataSource").start(unpooled);
        app.bean(JdbcTemplate.class).execute("create table pets as select 'cat' name");

        assertThat(app.reload("spring.datasource.password: other").toString()).contains("rejected", "none of the data");
        assertThat(ask("select name from pets")).isEqualTo("cat");
    }

    @Test
    void aLentConnectionCanBeEvictedAndThenHoldsNothingOpen() throws SQLException {
        app.everything().arguments("--rcu.protect=dataSource").start();
        HikariDataSource first = pool();
        Connection lent = app.bean(DataSource.class).getConnection();
        Connection physical = lent.unwrap(Connection.class);

        app.bean(HikariDataSource.class).evictConnection(lent);
        eventually(() -> assertThat(physical.isClosed()).isTrue());

        app.apply("spring.datasource.hikari.maximum-pool-size: 3");
        app.awaitDrained();
        assertThat(first.isClosed()).isTrue();
    }

    @Test
    void aRoutersOwnPoolsAreCheckedAndClosedAndItsHealthFollows() throws SQLException {
        app.web().yaml("tenants.passwords: {a: one}").start(Routing.class);
        Made made = app.bean(Made.class);
        HikariDataSource first = poolOf("a");
        List<HikariDataSource> others = List.of(poolOf("bean"), poolOf("field"));

        ReloadResult added = app.apply("tenants.passwords: {a: one, b: two}");
        app.awaitDrained();
        assertThat(added.warnings()).isEmpty();
        assertThat(first.isClosed()).isTrue();
        assertThat(askAs("b", "select database()")).isEqualTo("ROUTED_B");
        assertThat(app.get("/actuator/health/db/dataSource").at("/status")).isEqualTo("UP");
        assertThat(app.get("/actuator/health/db/dataSource/b").at("/status")).isEqualTo("UP");

        made.pools.clear();
        assertThat(app.reload("tenants.passwords: {a: one, b: swordfish}").toString())
                .contains("rejected")
                .doesNotContain("swordfish");
        assertThat(made.pools).hasSize(2).allMatch(HikariDataSource::isClosed);

        app.apply("tenants: {passwords: {a: one}, alone: true}");
        app.awaitDrained();
        assertThat(others).noneMatch(HikariDataSource::isClosed);

        HikariDataSource last = poolOf("a");
        app.close();
        assertThat(last.isClosed()).isTrue();
        others.get(1).close();
    }

    @Test
    void aLazyProxyIsCheckedThroughTheWrapperThatKnowsTheUser() throws SQLException {
        app.everything().yaml("password: right").start(Lazy.class);
        Connection keepsTheDatabase = app.bean(DataSource.class).getConnection();
        assertThat(keepsTheDatabase.isValid(1)).isTrue();

        assertThat(app.reload("password: wrong").outcome()).isEqualTo(REJECTED);
        app.bean(JdbcTemplate.class).execute("set password 'next'");
        app.apply("password: next");

        assertThat(ask("select current_user")).isEqualTo("LAZY");
        keepsTheDatabase.close();
    }

    @Test
    @Tag("services")
    void onPostgresAWrappedPoolIsRotatedTwentyTimesUnderLoadAndLeavesNothing() {
        NewThreads threads = new NewThreads();
        try (Postgres postgres = new Postgres()) {
            List<String> roles = new ArrayList<>(List.of(postgres.createRole(0)));
            app.everything().yaml("role: " + roles.get(0)).start(RoutedToPostgres.class, Decorating.class);
            Set<String> seen = ConcurrentHashMap.newKeySet();
            TransactionTemplate transactions = app.bean(TransactionTemplate.class);
            try (Load load = new Load(
                    4,
                    () -> transactions.executeWithoutResult(transaction -> {
                        String user = ask("select current_user");
                        assertThat(ask("select current_user from pg_sleep(0.005)"))
                                .isEqualTo(user);
                        seen.add(user);
                    }))) {
                for (int version = 1; version <= 20; version++) {
                    load.awaitMore(20);
                    roles.add(postgres.createRole(version));
                    String old = roles.get(version - 1);
                    if (version % 10 == 0) {
                        rotateWithinATransaction(old, roles.get(version));
                    } else {
                        app.applyFully("role: " + roles.get(version));
                    }
                    app.awaitDrained();
                    eventually(() -> assertThat(Postgres.connectionsOf(old)).isZero());
                    postgres.revoke(version - 1);
                }
                load.awaitMore(20);
            }
            assertThat(seen).containsExactlyInAnyOrderElementsOf(roles);
            eventually(() -> assertThat(threads.names())
                    .filteredOn(name -> name.matches("rotated.housekeeper"))
                    .hasSize(1));
            app.close();
            eventually(() -> assertThat(Postgres.connectionsOf(roles.get(20))).isZero());
            eventually(() -> assertThat(threads.names()).noneMatch(name -> name.startsWith("rotated")));
        }
    }

    /** The load's own transactions are so short that they would also end before a pool that is closed too early. */
    private void rotateWithinATransaction(String old, String next) {
        app.bean(TransactionTemplate.class).executeWithoutResult(transaction -> {
            assertThat(ask("select current_user")).isEqualTo(old);
            app.applyFully("role: " + next);
            App.forAWhile(
                    () -> assertThat(app.bean(Generations.class).draining()).isOne());
            assertThat(ask("select current_user")).isEqualTo(old);
        });
    }

    private static HikariDataSource h2(String name, String password) {
        HikariDataSource pool = new HikariDataSource();
        pool.setJdbcUrl("jdbc:h2:mem:routed_" + name + ";DB_CLOSE_DELAY=-1");
        pool.setUsername("sa");
        pool.setPassword(password);
        pool.setMaximumPoolSize(1);
        return pool;
    }

    static class Decorating implements BeanPostProcessor {
        @Override
        public Object postProcessAfterInitialization(Object bean, String name) {
            return bean instanceof DataSource pool ? new DelegatingDataSource(pool) : bean;
        }
    }

    static class Router extends AbstractRoutingDataSource {
        @Override
        protected Object determineCurrentLookupKey() {
            return TENANT.get();
        }
    }

    static class Made {
        final List<HikariDataSource> pools = new CopyOnWriteArrayList<>();
    }

    @ConfigurationProperties("tenants")
    record Tenants(Map<String, String> passwords, boolean alone) {}

    @Configuration(proxyBeanMethods = false)
    @EnableConfigurationProperties(Tenants.class)
    @Import(Made.class)
    static class Routing {
        private static final HikariDataSource CONSTANT = h2("field", "");

        @Bean
        DelegatingDataSource shared() {
            return new DelegatingDataSource(h2("bean", ""));
        }

        @Bean
        @Primary
        @RcuProtected
        DataSource dataSource(Tenants tenants, DelegatingDataSource shared, Made made) {
            Map<Object, Object> targets = new HashMap<>();
            tenants.passwords().forEach((name, password) -> {
                HikariDataSource pool = h2(name, password);
                made.pools.add(pool);
                targets.put(name, pool);
            });
            if (!tenants.alone()) {
                targets.putAll(Map.of("bean", shared.getTargetDataSource(), "field", CONSTANT));
            }
            Router router = new Router();
            router.setTargetDataSources(targets);
            return router;
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Lazy {
        @Bean
        @RcuProtected
        DataSource dataSource(@Value("${password}") String password) {
            UserCredentialsDataSourceAdapter user = new UserCredentialsDataSourceAdapter();
            user.setTargetDataSource(new DriverManagerDataSource("jdbc:h2:mem:lazy"));
            user.setUsername("lazy");
            user.setPassword(password);
            return new LazyConnectionDataSourceProxy(user);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class RoutedToPostgres {
        @Bean
        @RcuProtected
        DataSource dataSource(@Value("${role}") String role) {
            HikariDataSource pool = new HikariDataSource();
            pool.setPoolName("rotated");
            pool.setJdbcUrl(Postgres.URL);
            pool.setUsername(role);
            pool.setPassword(role);
            pool.setMaximumPoolSize(3);
            Router router = new Router();
            router.setTargetDataSources(Map.of());
            router.setDefaultTargetDataSource(pool);
            router.afterPropertiesSet();
            return new LazyConnectionDataSourceProxy(router);
        }
    }
}
