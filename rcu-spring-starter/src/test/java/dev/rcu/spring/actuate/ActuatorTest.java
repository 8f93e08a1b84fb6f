package dev.rcu.spring.actuate;

import static dev.rcu.spring.App.eventually;
import static dev.rcu.spring.Shop.config;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.RcuDomain;
import dev.rcu.ReadSection;
import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Shop;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

class ActuatorTest extends AppTest {

    private static final String RELOAD = "/actuator/rcureload";

    @Test
    void theReloadEndpointReportsEachOutcomeAndTheOthersFollow() {
        app.web().yaml(config(1, "hello", "a")).start(Shop.class, OwnDomain.class);
        assertThat(app.post(RELOAD, "{\"greeting\": \"injected\"}").at("/outcome"))
                .isEqualTo("UNCHANGED");

        app.yaml(config(1, "hello", "b") + "other: 1");
        assertThat(app.post(RELOAD, "{\"dryRun\": true}").at("/generation")).isEqualTo("1");
        assertThat(app.post(RELOAD, "{\"dryRun\": \"perhaps\"}").status()).isEqualTo(400);
        // What curl -d sends unless told otherwise. It must not be taken for a real reload.
        assertThat(app.post(RELOAD, "{\"dryRun\": true}", "application/x-www-form-urlencoded")
                        .status())
                .isEqualTo(415);
        assertThat(app.post(RELOAD + "?dryRun=true", "").status()).isEqualTo(415);
        App.Reply applied = app.post(RELOAD, "");
        assertThat(applied.status()).isEqualTo(200);
        assertThat(applied.body())
                .contains("\"outcome\":\"APPLIED\"", "\"generation\":2", "\"changedKeys\":[\"link.host\",\"other\"]")
                .contains("\"rebuilt\":[\"link\"]", "\"restartRequired\":[\"other\"]", "\"errors\":[]");

        App.Reply rejected = app.yaml(config("swordfish", "hello", "b")).post(RELOAD, "{}");
        assertThat(rejected.status()).isEqualTo(422);
        assertThat(rejected.at("/errors/0/key")).isEqualTo("pricing.margin");
        assertThat(rejected.at("/errors/0/file")).endsWith("application.yml");
        assertThat(rejected.at("/errors/0/line")).isEqualTo("2");

        app.awaitDrained();
        App.Reply health = app.get("/actuator/health/rcu");
        assertThat(health.at("/status")).isEqualTo("UP");
        assertThat(health.at("/details/lastReload/outcome")).isEqualTo("REJECTED");
        App.Reply overview = app.get("/actuator/rcu");
        assertThat(overview.at("/generation")).isEqualTo("2");
        assertThat(overview.at("/lastReload/outcome")).isEqualTo("REJECTED");
        assertThat(overview.at("/domains/0/gpSeq")).isEqualTo("4");
        assertThat(overview.at("/domains/1/name")).isEqualTo("routes");
        assertThat(overview.json().get("beans").toString())
                .contains("{\"name\":\"link\",\"type\":\"dev.rcu.spring.Shop$Link\",\"builtForGeneration\":2}");
        assertThat(rejected.body() + health.body() + overview.body()).doesNotContain("swordfish");
        assertThat(app.get("/actuator/env/link.host").at("/property/source")).contains("application.yml");
    }

    @Test
    void theMetersFollowReloadsAndEachDomain() {
        app.everything().yaml(config(1, "hello", "a")).start(Shop.class, OwnDomain.class);
        app.apply(config(1, "hello", "b"));
        app.reload(config(0, "hello", "b"));
        app.awaitDrained();
        RcuDomain routes = app.bean(RcuDomain.class);
        routes.retire(() -> {
            throw new IOException("for the meter");
        });
        routes.barrier();
        MeterRegistry meters = app.bean(MeterRegistry.class);
        ToDoubleBiFunction<String, String> read = (name, domain) -> meters.get(name)
                .tag("domain", domain)
                .meter()
                .measure()
                .iterator()
                .next()
                .getValue();

        assertThat(meters.get("rcu.generation").gauge().value()).isEqualTo(2);
        assertThat(Stream.of("APPLIED", "UNCHANGED", "REJECTED")
                        .map(outcome -> meters.get("rcu.reloads")
                                .tag("outcome", outcome)
                                .functionCounter()
                                .count()))
                .containsExactly(1.0, 0.0, 1.0);
        assertThat(read.applyAsDouble("rcu.gp.seq", "config")).isEqualTo(4);
        assertThat(read.applyAsDouble("rcu.gp.duration", "config")).isOne();
        assertThat(read.applyAsDouble("rcu.callbacks.invoked", "config")).isOne();
        assertThat(read.applyAsDouble("rcu.callbacks.failed", "config")).isZero();
        assertThat(read.applyAsDouble("rcu.callbacks.failed", "routes")).isOne();
        routes.setStallTimeout(Duration.ofMillis(1));
        try (ReadSection section = routes.read()) {
            routes.call(() -> {});
            assertThat(read.applyAsDouble("rcu.readers.active", "routes")).isOne();
            assertThat(read.applyAsDouble("rcu.callbacks.pending", "routes")).isOne();
            eventually(
                    () -> assertThat(read.applyAsDouble("rcu.stalls", "routes")).isPositive());
        }
    }

    @Test
    void healthIsDownWhenAnExecutorRunsNothing() {
        app.web()
                .yaml(config(1, "hello", "a"))
                .arguments("--rcu.stall.timeout=20ms")
                .start(Shop.class, DeadExecutor.class);
        app.apply(config(1, "hello", "b"));

        eventually(
                () -> assertThat(app.get("/actuator/health/rcu").at("/status")).isEqualTo("DOWN"));
        assertThat(app.get("/actuator/rcustalls").body()).contains("grace-period executor refuses");
    }

    @Test
    void endpointsFollowActuatorsExposureAndAccessRules() {
        app.web()
                .arguments(
                        "--management.endpoints.access.max-permitted=read-only",
                        "--management.endpoints.web.exposure.exclude=rcustalls")
                .start();

        assertThat(app.get("/actuator/rcu").status()).isEqualTo(200);
        assertThat(app.get("/actuator/rcustalls").status()).isEqualTo(404);
        assertThat(app.post(RELOAD, "").status()).isEqualTo(404);
    }

    @Configuration(proxyBeanMethods = false)
    static class OwnDomain {
        @Bean
        RcuDomain routes() {
            return RcuDomain.create("routes");
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class DeadExecutor {
        @Bean(defaultCandidate = false)
        Executor rcuGracePeriodExecutor() {
            return task -> {
                throw new RejectedExecutionException();
            };
        }
    }
}
