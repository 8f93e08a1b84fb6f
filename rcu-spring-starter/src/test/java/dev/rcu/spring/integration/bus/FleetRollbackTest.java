package dev.rcu.spring.integration.bus;

import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.rcu.spring.App;
import dev.rcu.spring.ChildJvm;
import dev.rcu.spring.rollout.Pages;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Three processes that share a file, and Spring Cloud Bus on RabbitMQ. */
@Tag("services")
class FleetRollbackTest {

    private static final String RELOAD = "/actuator/rcureload";
    private static final String ROLLOUT = "/actuator/rcurollout";

    private final List<Process> processes = new ArrayList<>();

    @AfterEach
    void stop() throws InterruptedException {
        processes.forEach(Process::destroy);
        for (Process process : processes) {
            process.waitFor();
        }
    }

    @Test
    void oneInstancesRollbackStopsTheChangeOnTheOthersHoweverFarItHasCome(@TempDir Path folder) throws IOException {
        App files = new App(folder).yaml("size: 10");
        List<App> fleet = startFleet(folder);
        App judging = fleet.get(0);
        App other = fleet.get(1);
        App last = fleet.get(2);

        files.yaml("size: 0\nrcu.source.version: v2");
        fleet.forEach(app -> assertThat(app.post(RELOAD, "").at("/trial")).isEqualTo("true"));
        assertThat(last.post(ROLLOUT, "{\"action\": \"promote\"}").status()).isEqualTo(200);
        assertThat(last.get("/pages").status()).isEqualTo(500);
        IntStream.range(0, 100).forEach(request -> judging.get("/pages"));

        for (App app : fleet) {
            eventually(() -> assertThat(rollout(app, "state")).isEqualTo("ROLLED_BACK"));
            assertThat(app.get("/pages").body()).isEqualTo("10 10");
            assertThat(rollout(app, "cause")).contains(app.equals(judging) ? "failed" : "another instance");
        }

        // Without a version, and before the last instance has seen it.
        files.yaml("size: 20");
        Stream.of(judging, other).forEach(app -> app.post(RELOAD, ""));
        judging.post(ROLLOUT, "{\"action\": \"rollback\"}");
        eventually(() -> assertThat(rollout(other, "state")).isEqualTo("ROLLED_BACK"));
        last.post("/actuator/refresh", "");
        eventually(() -> assertThat(last.get("/actuator/rcu").at("/lastReload/errors/0/cause"))
                .contains("another instance"));

        files.yaml("size: 30");
        assertThat(last.post("/actuator/refresh", "").status()).isEqualTo(200);
        assertThat(rollout(last, "state")).isEqualTo("TRIAL");
    }

    private static String rollout(App app, String field) {
        return app.get("/actuator/rcu").at("/rollout/" + field);
    }

    private List<App> startFleet(Path folder) throws IOException {
        String exchange = "rcu-test-" + UUID.randomUUID();
        for (int index = 0; index < 3; index++) {
            processes.add(ChildJvm.start(
                    Member.class, folder.resolve("output-" + index), folder.toString(), exchange, "" + index));
        }
        return IntStream.range(0, 3)
                .mapToObj(index -> folder.resolve("port-" + index))
                .map(file -> App.runningOn(Integer.parseInt(await().atMost(Duration.ofSeconds(100))
                        .ignoreExceptions()
                        .until(() -> Files.readString(file), port -> !port.isEmpty()))))
                .toList();
    }

    static final class Member {

        private Member() {}

        public static void main(String[] arguments) throws IOException {
            try (App app = new App(Path.of(arguments[0]))) {
                app.web()
                        .with("cloud,bus,rabbit")
                        .arguments(
                                "--rcu.rollout.steps=50",
                                "--rcu.rollout.step-duration=1h",
                                "--spring.application.name=shop",
                                "--spring.rabbitmq.host=127.0.0.1",
                                "--spring.cloud.bus.enabled=true",
                                "--spring.cloud.bus.destination=" + arguments[1],
                                "--spring.cloud.stream.rabbit.default.consumer.exchange-auto-delete=true",
                                "--spring.cloud.stream.rabbit.default.producer.exchange-auto-delete=true")
                        .start(Pages.class)
                        .write("port-" + arguments[2], String.valueOf(app.port()));
                // Until the test's process has gone, however that ends.
                System.in.readAllBytes();
            }
        }
    }
}
