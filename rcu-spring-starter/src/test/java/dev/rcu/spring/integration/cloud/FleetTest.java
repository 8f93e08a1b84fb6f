package dev.rcu.spring.integration.cloud;

import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.App;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.Shop;
import dev.rcu.spring.Traffic;
import dev.rcu.spring.reload.Reloader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Three instances, a Config Server on git, and Spring Cloud Bus on RabbitMQ. */
@Tag("services")
class FleetTest {

    private final List<App> fleet = new ArrayList<>();

    @AfterEach
    void stop() {
        fleet.forEach(App::close);
    }

    private static String config(Object margin, int version) {
        return Shop.config(margin, "v" + version, "v" + version);
    }

    @Test
    void oneCommitAndOneRefreshMoveAllOrNone(@TempDir Path folder) throws Exception {
        try (ConfigRepository repository = new ConfigRepository(folder)) {
            repository.commit(config(1, 1));
            repository.startServer();
            startFleet(repository, folder);
            List<Traffic> traffic =
                    fleet.stream().map(app -> new Traffic(app, "/describe", 2)).toList();
            traffic.forEach(clients -> clients.awaitMore(20));

            String good = repository.commit(config(2, 2));
            refreshAndAwait(ReloadResult.Outcome.APPLIED);
            assertAllUpOn(good);

            repository.commit(config("lots", 3));
            refreshAndAwait(ReloadResult.Outcome.REJECTED);
            assertAllUpOn(good);

            repository.commit(config("lots", 3) + "unrelated: true");
            refreshAndAwait(ReloadResult.Outcome.REJECTED);
            assertAllUpOn(good);

            repository.stopServer();
            String later = repository.commit(config(4, 4));
            refreshAndAwait(ReloadResult.Outcome.REJECTED);
            assertAllUpOn(good);

            repository.startServer();
            eventually(() -> assertAllUpOn(later));

            traffic.forEach(clients -> clients.awaitMore(20));
            assertThat(traffic)
                    .allSatisfy(clients -> assertThat(clients.stop())
                            .extracting(reply -> reply.status() + " " + reply.body())
                            .containsOnly("200 1 v1! v1 v1", "200 2 v2! v2 v2", "200 4 v4! v4 v4"));
            fleet.forEach(App::awaitIdle);
        }
    }

    private void startFleet(ConfigRepository repository, Path folder) {
        String exchange = "rcu-test-" + UUID.randomUUID();
        for (int instance = 0; instance < 3; instance++) {
            App app = repository.client(new App(folder));
            fleet.add(app);
            app.with("cloud,bus,rabbit")
                    .arguments(
                            "--spring.rabbitmq.host=127.0.0.1",
                            "--spring.cloud.bus.enabled=true",
                            // Its default is the same for all applications in one JVM.
                            "--spring.cloud.bus.id=shop:" + instance,
                            "--spring.cloud.bus.destination=" + exchange,
                            "--spring.cloud.stream.rabbit.default.consumer.exchange-auto-delete=true",
                            "--spring.cloud.stream.rabbit.default.producer.exchange-auto-delete=true",
                            "--rcu.watch.enabled=true",
                            "--rcu.watch.breaker-pause=500ms",
                            "--rcu.watch.retry-delay=100ms")
                    .start(Shop.class, Page.class);
        }
    }

    private void refreshAndAwait(ReloadResult.Outcome outcome) {
        List<Long> before = fleet.stream()
                .map(app -> app.bean(Reloader.class).count(outcome))
                .toList();

        assertThat(fleet.get(0).post("/actuator/busrefresh", "").status()).isIn(200, 204);

        eventually(() -> assertThat(fleet)
                .zipSatisfy(
                        before,
                        (app, count) -> assertThat(app.bean(Reloader.class).count(outcome))
                                .isGreaterThan(count)));
    }

    private void assertAllUpOn(String commit) {
        for (App app : fleet) {
            assertThat(app.get("/actuator/rcu").at("/version")).isEqualTo(commit);
            assertThat(app.get("/actuator/health").at("/status")).isEqualTo("UP");
        }
    }

    @RestController
    record Page(Shop.Checkout checkout) {

        @GetMapping("/describe")
        String describe() {
            return checkout.describe();
        }
    }
}
