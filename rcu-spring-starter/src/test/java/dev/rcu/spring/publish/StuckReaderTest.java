package dev.rcu.spring.publish;

import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.rcu.ReadSection;
import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Gate;
import dev.rcu.spring.RcuHandover;
import dev.rcu.spring.Shop;
import dev.rcu.spring.section.Pin;
import dev.rcu.spring.section.ThreadViews;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** A stuck reader holds only what it can see. */
class StuckReaderTest extends AppTest {

    @Test
    void withOneRequestStuckThroughTwentyReloadsTwoPoolsAreOpen() {
        app.web().yaml(pool(0)).arguments("--rcu.protect=dataSource").start(Gate.class, Pools.class);
        Pools pools = app.bean(Pools.class);
        CompletableFuture<App.Reply> stuck = app.getLater("/stuck");
        app.bean(Gate.class).awaitArrival();

        for (int version = 1; version <= 20; version++) {
            app.apply(pool(version));
        }

        eventually(() -> assertThat(pools.open()).containsExactly("pool-0", "pool-20"));
        app.bean(Gate.class).release();
        assertThat(stuck.join().body()).isEqualTo("POOL0");
        app.awaitIdle();
        assertThat(pools.open()).containsExactly("pool-20");
    }

    private static String pool(int version) {
        return "spring.datasource: {url: 'jdbc:h2:mem:pool%d', hikari: {pool-name: pool-%1$d, maximum-pool-size: 1}}"
                .formatted(version);
    }

    @Test
    void anInstanceThatAStuckReaderSharesWithLaterGenerationsStaysOpen() {
        app.yaml(Shop.config(1, "hi", "a")).start(Shop.class);

        try (ReadSection stuck = app.config().read()) {
            app.apply(Shop.config(2, "hi", "a"));
            app.apply(Shop.config(2, "hi", "b"));
            app.apply(Shop.config(2, "hi", "c"));

            eventually(() -> assertThat(app.closed()).containsExactly("close b"));
            assertThat(app.bean(Shop.Link.class).host()).isEqualTo("a");
        }

        app.awaitIdle();
        assertThat(app.closed()).containsExactly("close b", "close a");
    }

    /** Whatever readers come and go between reloads, exactly the instances that somebody can see are open. */
    @Test
    void exactlyWhatSomebodyCanSeeIsOpen() {
        app.yaml(Shop.config(1, "hi", "0")).start(Shop.class);
        ThreadViews views = app.bean(Generations.class).views();
        Map<Pin, String> readers = new LinkedHashMap<>();
        Random random = new Random(10);
        int host = 0;
        for (int step = 2; step < 60; step++) {
            int action = random.nextInt(4);
            if (action == 0) {
                readers.put(views.pin(() -> "reader"), String.valueOf(host));
            } else if (action == 1 && !readers.isEmpty()) {
                Pin leaving = List.copyOf(readers.keySet()).get(random.nextInt(readers.size()));
                readers.remove(leaving);
                leaving.close();
            } else {
                host += random.nextInt(2);
                app.apply(Shop.config(step, "hi", String.valueOf(host)));
            }
            List<String> unseen = IntStream.range(0, host)
                    .mapToObj(String::valueOf)
                    .filter(old -> !readers.containsValue(old))
                    .map(old -> "close " + old)
                    .toList();
            eventually(() -> assertThat(app.closed()).containsExactlyInAnyOrderElementsOf(unseen));
        }
        readers.keySet().forEach(Pin::close);
    }

    @RestController
    static class Pools implements RcuHandover<HikariDataSource> {

        private final Set<HikariDataSource> all = Collections.synchronizedSet(new LinkedHashSet<>());
        private final Gate gate;
        private final JdbcTemplate jdbc;

        Pools(Gate gate, JdbcTemplate jdbc) {
            this.gate = gate;
            this.jdbc = jdbc;
        }

        @Override
        public void handOver(HikariDataSource previous, HikariDataSource next) {
            all.addAll(List.of(previous, next));
        }

        List<String> open() {
            return all.stream()
                    .filter(pool -> !pool.isClosed())
                    .map(HikariDataSource::getPoolName)
                    .toList();
        }

        @GetMapping("/stuck")
        String stuck() {
            gate.pass();
            return jdbc.queryForObject("select database()", String.class);
        }
    }
}
