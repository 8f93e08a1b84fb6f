package dev.rcu.spring.callback;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.ReadSection;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.RcuReloadEvent;
import dev.rcu.spring.ReloadResult;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.event.EventListener;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** Which caches a reload empties, which it keeps, and which it names. */
class CacheReachTest extends AppTest {

    @Test
    void aCacheFollowsHoweverItsBeanReachesTheValue() {
        app.yaml("name: a")
                .start(
                        Caching.class,
                        Back.class,
                        Provided.class,
                        Deferred.class,
                        Late.class,
                        Facade.class,
                        Refilled.class);
        Supplier<String> all = () -> app.bean(Provided.class).find()
                + app.bean(Deferred.class).find()
                + app.bean(Late.class).find()
                + app.bean(Facade.class).find()
                + app.bean(Refilled.class).name();
        assertThat(all.get()).isEqualTo("aaaaa");

        app.yaml("name: trial").config().check();
        assertThat(all.get()).isEqualTo("aaaaa");

        assertThat(app.apply("name: b").warnings()).isEmpty();
        assertThat(all.get()).isEqualTo("bbbbb");
    }

    @Test
    void anotherDatabaseEmptiesQueryResultsAndAnotherPasswordDoesNot() {
        String yaml = "spring.datasource: {url: 'jdbc:h2:mem:%s', password: %s}";
        app.yaml(yaml.formatted("one", "first")).start(Caching.class, Journal.class, Database.class, Queries.class);
        Queries queries = app.bean(Queries.class);
        assertThat(queries.database()).isEqualTo("ONE");

        assertThat(app.apply(yaml.formatted("one", "second")).rebuilt()).containsExactly("dataSource");
        assertThat(queries.database()).isEqualTo("ONE");
        assertThat(app.bean(Journal.class).entries()).hasSize(1);

        app.apply(yaml.formatted("two", "second"));
        assertThat(queries.database()).isEqualTo("TWO");
    }

    @Test
    void aPoolSizeKeepsQueryResultsAndAnotherSchemaDoesNot() {
        String yaml = "spring.datasource: {url: 'jdbc:h2:mem:sized', hikari: {%s}}";
        app.everything()
                .yaml(yaml.formatted("maximum-pool-size: 2"))
                .arguments("--rcu.protect=dataSource")
                .start(Caching.class, Journal.class, Queries.class);
        Queries queries = app.bean(Queries.class);
        queries.database();

        assertThat(app.apply(yaml.formatted("maximumPoolSize: 3, minimum-idle: 1, connection-timeout: 9000"))
                        .rebuilt())
                .contains("dataSource");
        queries.database();
        assertThat(app.bean(Journal.class).entries()).hasSize(1);

        app.apply(yaml.formatted("maximum-pool-size: 4, schema: INFORMATION_SCHEMA"));
        queries.database();
        assertThat(app.bean(Journal.class).entries()).hasSize(2);
    }

    @Test
    void whatOnlyCachePutHasFilledIsKept() {
        app.yaml("name: a").start(Caching.class, Back.class, Codes.class);
        Codes codes = app.bean(Codes.class);
        codes.issue("ann");
        assertThat(codes.find("nobody")).isNull();
        assertThat(codes.load("bob")).isEqualTo("a");

        try (ReadSection old = app.config().read()) {
            assertThat(app.apply("name: b").warnings())
                    .singleElement()
                    .asString()
                    .contains("cache 'codes'");
            assertThat(codes.find("ann")).isEqualTo("a");
        }

        assertThat(codes.find("ann")).isEqualTo("a");
        assertThat(app.bean(CacheManager.class).getCache("log").get("ann", String.class))
                .isEqualTo("a");
        assertThat(codes.load("ann") + codes.load("bob")).isEqualTo("bb");
    }

    @Test
    void aBeanThatFillsCachesItselfIsNamedUnlessItHearsOfReloads() {
        app.yaml("name: a").start(Caching.class, Back.class, ByHand.class, Attentive.class);

        ReloadResult result = app.apply("name: b");

        assertThat(result.restartRequired()).containsExactly("name");
        assertThat(result.warnings()).singleElement().asString().contains("ByHand' uses the caches directly");
    }

    @EnableCaching
    static class Caching {
        @Bean
        CacheManager cacheManager() {
            return new ConcurrentMapCacheManager();
        }
    }

    @RcuProtected
    static class Back {
        @Value("${name}")
        String name;

        String name() {
            return name;
        }
    }

    static class Provided {
        @Autowired
        ObjectProvider<Back> back;

        @Cacheable("provided")
        public String find() {
            return back.getObject().name();
        }
    }

    static class Deferred {
        @Lazy
        @Autowired
        Back back;

        @Cacheable("deferred")
        public String find() {
            return back.name();
        }
    }

    @Lazy
    static class Late {
        @Autowired
        Back back;

        @Cacheable("late")
        public String find() {
            return back.name();
        }
    }

    static class Facade {
        @Autowired
        Environment environment;

        @Cacheable("facade")
        public String find() {
            return environment.getProperty("name");
        }
    }

    @RcuProtected
    static class Refilled {
        @Autowired
        Facade facade;

        private String name;

        @EventListener(ApplicationReadyEvent.class)
        void fill() {
            name = facade.find();
        }

        String name() {
            return name;
        }
    }

    static class Database {
        @Bean
        @RcuProtected
        DataSource dataSource(
                @Value("${spring.datasource.url}") String url,
                @Value("${spring.datasource.password}") String password) {
            return new DriverManagerDataSource(url, "sa", password);
        }

        @Bean
        JdbcTemplate jdbc(DataSource dataSource) {
            return new JdbcTemplate(dataSource);
        }
    }

    static class Queries {
        @Autowired
        JdbcTemplate jdbc;

        @Autowired
        Journal journal;

        @Cacheable("queries")
        public String database() {
            journal.add("asked");
            return jdbc.queryForObject("select database()", String.class);
        }
    }

    static class Codes {
        @Autowired
        Back back;

        @CachePut({"codes", "log", "loaded"})
        public String issue(String user) {
            return back.name();
        }

        @Cacheable("codes")
        public String find(String user) {
            return null;
        }

        @Cacheable("loaded")
        public String load(String user) {
            return back.name();
        }
    }

    @RcuProtected
    static class ByHand {
        ByHand(@Value("${name}") String name, CacheManager caches) {
            caches.getCache("by hand").putIfAbsent("name", name);
        }
    }

    record Attentive(Back back, CacheManager caches) {
        @EventListener(RcuReloadEvent.class)
        void empty() {
            caches.getCache("attentive").clear();
        }
    }
}
