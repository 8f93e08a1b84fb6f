package dev.rcu.spring.integration.micrometer;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.sql.SQLException;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

class InstanceMetersTest extends AppTest {

    @ParameterizedTest
    @ValueSource(classes = {SimpleMeterRegistry.class, Nested.class})
    void metersShowTheLiveInstanceAndNoCandidate(Class<?> kind) {
        app.everything().yaml("size: 1").start(kind, Tank.class, Binder.class);
        MeterRegistry registry = app.bean(MeterRegistry.class);

        for (int size = 2; size <= 4; size++) {
            app.bean(Tank.class).fill();
            app.yaml("size: 9").config().check();
            assertThat(registry.get("tank.size").gauge().value()).isEqualTo(size - 1);
            assertThat(registry.find("tank.tagged").tag("size", "9").meters()).isEmpty();

            assertThat(app.apply("size: " + size).warnings()).isEmpty();
            app.awaitDrained();

            assertThat(registry.get("tank.size").gauge().value()).isEqualTo(size);
            assertThat(registry.get("tank.tagged").gauges())
                    .extracting(Gauge::value)
                    .containsExactly((double) size);
            assertThat(registry.get("bound.count").functionCounter().count()).isEqualTo(size);
            assertThat(registry.get("bound.time").timeGauge().value(TimeUnit.SECONDS))
                    .isEqualTo(size);
            assertThat(registry.get("tank.fills").counter().count()).isEqualTo(size - 1);
        }
    }

    @Test
    void aPoolWithItsOwnMetersKeepsThemThroughADryRunAndReloads() {
        app.everything().yaml("size: 1").start(Pool.class);
        MeterRegistry registry = app.bean(MeterRegistry.class);

        for (int size = 2; size <= 3; size++) {
            app.yaml("size: 9").config().check();
            assertThat(registry.get("hikaricp.connections.max").gauge().value()).isEqualTo(size - 1);

            app.apply("size: " + size);
            app.awaitDrained();
            assertThat(registry.get("hikaricp.connections.max").gauge().value()).isEqualTo(size);
            assertThat(registry.find("hikaricp.connections.acquire").timers()).hasSize(1);
        }
    }

    @Test
    void bindersOfAnyTypeAreBoundAndLeaveNoOldSeries() {
        app.everything().yaml("size: 1").start(Hidden.class);
        MeterRegistry registry = app.bean(MeterRegistry.class);
        assertThat(registry.get("hidden").gauges()).extracting(Gauge::value).containsExactly(1.0, 1.0);

        assertThat(app.apply("size: 2").warnings()).isEmpty();

        assertThat(registry.get("hidden").gauges()).extracting(Gauge::value).containsExactly(2.0, 2.0);
    }

    @Test
    void theGaugesOfAMethodThatReturnsTheSameObjectAreFollowedOrReported() {
        app.everything().yaml("size: 1").start(SameObject.class);
        MeterRegistry registry = app.bean(MeterRegistry.class);

        app.yaml("size: 9").config().check();
        assertThat(registry.get("by.field").gauges()).extracting(Gauge::value).containsExactly(1.0);

        ReloadResult result = app.apply("size: 2");
        assertThat(registry.get("by.parameter").gauge().value()).isEqualTo(2);
        assertThat(result.warnings()).singleElement().asString().contains("'byField'", "gauges");
        assertThat(result.restartRequired()).containsExactly("size");
    }

    @Configuration(proxyBeanMethods = false)
    static class SameObject {
        @Autowired
        MeterRegistry field;

        @Bean
        @RcuProtected
        Runnable byField(@Value("${size}") int size) {
            Gauge.builder("by.field", () -> size).tag("size", "" + size).register(field);
            return () -> {};
        }

        @Bean
        @RcuProtected
        Runnable byParameter(@Value("${size}") int size, MeterRegistry registry) {
            Gauge.builder("by.parameter", () -> size).register(registry);
            return () -> {};
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Nested {
        @Bean
        MeterRegistry registry() {
            return new CompositeMeterRegistry().add(new SimpleMeterRegistry());
        }
    }

    @RcuProtected
    static class Tank implements AutoCloseable {
        private final int size;
        private final MeterRegistry registry;
        private final Counter fills;
        private final Gauge gauge;

        Tank(@Value("${size}") int size, MeterRegistry registry) {
            this.size = size;
            this.registry = registry;
            this.fills = registry.counter("tank.fills");
            this.gauge = Gauge.builder("tank.size", this, tank -> tank.size).register(registry);
            Gauge.builder("tank.tagged", () -> size).tag("size", "" + size).register(registry);
        }

        void fill() {
            fills.increment();
        }

        @Override
        public void close() {
            registry.remove(gauge);
        }
    }

    @RcuProtected
    static class Binder implements MeterBinder {
        @Value("${size}")
        private int size;

        @Override
        public void bindTo(MeterRegistry registry) {
            FunctionCounter.builder("bound.count", this, binder -> binder.size).register(registry);
            TimeGauge.builder("bound.time", this, TimeUnit.SECONDS, binder -> binder.size)
                    .register(registry);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Pool {
        @Bean
        @RcuProtected
        HikariDataSource dataSource(@Value("${size}") int size, MeterRegistry registry) throws SQLException {
            HikariDataSource pool = new HikariDataSource();
            pool.setJdbcUrl("jdbc:h2:mem:metered");
            pool.setPoolName("metered");
            pool.setMaximumPoolSize(size);
            pool.setMetricRegistry(registry);
            pool.getConnection().close();
            return pool;
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Hidden {
        @Bean
        @RcuProtected
        Cloneable tagged(@Value("${size}") int size) {
            return new Tagged(size);
        }

        @Bean
        @RcuProtected
        MeterBinder lambda(@Value("${size}") int size) {
            return registry ->
                    Gauge.builder("hidden", () -> size).tag("size", "-" + size).register(registry);
        }
    }

    record Tagged(int size) implements Cloneable, MeterBinder {
        @Override
        public void bindTo(MeterRegistry registry) {
            Gauge.builder("hidden", () -> size).tag("size", "" + size).register(registry);
        }
    }
}
