package dev.rcu.spring.reload;

import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Journal;
import dev.rcu.spring.Kubelet;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.RcuReloadEvent;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.source.Stamp;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.event.EventListener;
import org.springframework.util.Assert;

class WatchTest extends AppTest {

    private Journal journal;

    private void start(String... arguments) {
        Map<String, String> settings = new HashMap<>(
                Map.of("enabled", "true", "quiet-period", "40ms", "min-interval", "10ms", "retry-delay", "5ms"));
        Stream.of(arguments).map(setting -> setting.split("=")).forEach(pair -> settings.put(pair[0], pair[1]));
        settings.forEach((key, value) -> app.arguments("--rcu.watch." + key + "=" + value));
        app.start(Journal.class, Message.class, Outcomes.class);
        journal = app.bean(Journal.class);
    }

    private void awaitText(String text) {
        eventually(() -> assertThat(app.bean(Message.class).text()).isEqualTo(text));
    }

    /** Several quiet periods. */
    private static void throughout(ThrowingRunnable assertion) {
        IntStream.range(0, 3).forEach(i -> App.forAWhile(assertion));
    }

    @Test
    void aRenameASaveInPlaceAndAFileThatAppearsAndGoesAreAllPickedUp() throws IOException {
        app.yaml("text: 1")
                .arguments("--spring.config.import=optional:"
                        + app.file("later/extra.yml").toUri());
        start();

        app.yaml("text: 2");
        awaitText("2");
        FileTime sameTime = Files.getLastModifiedTime(app.file("application.yml"));
        Files.setLastModifiedTime(Files.writeString(app.file("application.yml"), "text: 3"), sameTime);
        awaitText("3");
        app.write("later/extra.yml", "text: 4");
        awaitText("4");
        Files.delete(app.file("later/extra.yml"));
        awaitText("3");
    }

    @Test
    void soAreRepeatedKubernetesSwapsOfAFile() {
        Kubelet kubelet = new Kubelet(app.file(""));
        kubelet.project(Map.of("application.yml", "text: 0"));
        start();
        for (int version = 1; version <= 3; version++) {
            kubelet.project(Map.of("application.yml", "text: " + version));
            awaitText(String.valueOf(version));
        }
    }

    @Test
    void andOfAConfigTreeThatIsMountedLater() {
        app.yaml("spring.config.import: optional:configtree:" + app.file("tree") + "/");
        start();
        throughout(() -> assertThat(journal.entries("event")).isEmpty());
        Kubelet kubelet = new Kubelet(app.file("tree"));
        for (int version = 1; version <= 3; version++) {
            kubelet.project(Map.of("text", "v" + version));
            awaitText("v" + version);
        }
    }

    @Test
    void andAFileBelowAWildcard() {
        app.yaml("text: 1")
                .arguments("--spring.config.additional-location=optional:file:" + app.file("config") + "/*/");
        start();
        app.yaml("text: 2");
        awaitText("2");
        app.write("config/team/application.yml", "text: 3");
        awaitText("3");
    }

    @Test
    void andOneThatARelativeWildcardFindsUnderAnExtensionHint() {
        app.yaml("spring.config.import: parts/*/settings[.yml]").write("parts/one/settings", "text: 1");
        start();

        app.write("parts/one/settings", "text: 2");
        awaitText("2");
        app.write("parts/two/settings", "text: 3");
        awaitText("3");
    }

    @Test
    void andASaveThatKeepsALargeFilesSizeAndTime() throws IOException {
        String padding = "# padding\n".repeat(20_000);
        app.yaml(padding + "text: 1");
        start();
        FileTime time = Files.getLastModifiedTime(app.file("application.yml"));

        try (RandomAccessFile file =
                new RandomAccessFile(app.file("application.yml").toFile(), "rw")) {
            file.seek(file.length() - 1);
            file.write('2');
        }
        Files.setLastModifiedTime(app.file("application.yml"), time);

        awaitText("2");
    }

    @Test
    void aDeletedFileGetsThePatienceOfAnEmptiedOne() throws IOException {
        app.yaml("text: first");
        start("quiet-period=1s");

        Files.delete(app.file("application.yml"));
        // Longer than the quiet period.
        await().pollDelay(Duration.ofMillis(1600)).until(() -> true);
        app.yaml("text: second");

        awaitText("second");
        assertThat(journal.entries("build")).containsExactly("build first", "build second");
    }

    @Test
    void filesThatBootWouldNeverLoadAreNotWatched() {
        start();
        app.config().reload();
        Stamp before = app.bean(Generations.class).sources().stamp();
        app.write("neighbour/application.yml", "text: 1");

        assertThat(app.bean(Generations.class).sources().stamp()).isEqualTo(before);
    }

    @Test
    void aFileCaughtEmptyOrHalfWrittenIsNotApplied() throws IOException {
        app.yaml("text: first");
        start("quiet-period=1s");
        app.yaml("text: second");
        awaitText("second");
        try (Writer save = Files.newBufferedWriter(app.file("application.yml"))) {
            // Longer than the quiet period.
            await().pollDelay(Duration.ofMillis(1600)).until(() -> true);
            save.append("text: thi").flush();
            throughout(() -> assertThat(journal.entries("build")).hasSize(2));
            save.append("rd");
        }
        awaitText("third");
        assertThat(journal.entries("build")).containsExactly("build first", "build second", "build third");
    }

    @Test
    void anInvalidValueIsLoggedOnceAndNotRetriedAndPuttingItBackClearsIt() {
        app.yaml("text: 1");
        start();
        app.yaml("text: invalid");
        eventually(() -> assertThat(journal.entries("event")).containsExactly("event REJECTED"));

        throughout(() -> assertThat(journal.entries("build")).containsExactly("build 1", "build invalid"));
        assertThat(app.log()).containsOnlyOnce("Reload rejected");
        app.yaml("text: 1");
        eventually(() -> assertThat(journal.entries("event")).containsExactly("event REJECTED", "event UNCHANGED"));
    }

    @Test
    void whatAReloadOnRequestHasRejectedIsNotTriedAgain() {
        app.yaml("text: 1");
        start("quiet-period=200ms");
        app.yaml("text: 2");
        awaitText("2");
        app.reload("text: invalid");

        throughout(() -> assertThat(journal.entries("event")).containsExactly("event APPLIED", "event REJECTED"));
    }

    @Test
    void aPassingFailureIsRetriedUntilTheBreakerOpensAndTheChangeIsStillNotLost() {
        app.yaml("text: 1");
        start("breaker-pause=2s");
        MeterRegistry meters = new SimpleMeterRegistry();
        new Guards.Meters(app.bean(Guards.class)).bindTo(meters);
        app.yaml("text: unreachable");

        eventually(() -> assertThat(meters.get("resilience4j.circuitbreaker.state")
                        .tags("name", "rcu-reload", "state", "open")
                        .gauge()
                        .value())
                .isOne());
        throughout(() -> assertThat(journal.entries("build unreachable")).hasSize(6));
        assertThat(app.log()).containsOnlyOnce("Reload rejected");

        journal.add("reachable");
        awaitText("unreachable");
        assertThat(journal.entries("event")).startsWith("event REJECTED").containsOnlyOnce("event REJECTED");
    }

    @Test
    void aNewChangeDoesNotWaitForAnOpenBreaker() {
        app.yaml("text: 1");
        start("breaker-pause=1h");
        app.yaml("text: unreachable");
        eventually(() -> assertThat(journal.entries("build unreachable")).hasSize(6));

        app.yaml("text: 2");
        awaitText("2");
    }

    @Test
    void aStormIsRateLimitedAndItsLastChangeArrives() {
        app.yaml("text: 0");
        long start = System.nanoTime();
        start("min-interval=1s", "quiet-period=4ms");
        for (int version = 1; version <= 60; version++) {
            app.yaml("text: " + version);
            LockSupport.parkNanos(25_000_000);
        }
        awaitText("60");

        long intervals = 1 + Duration.ofNanos(System.nanoTime() - start).toSeconds();
        assertThat((long) journal.entries("event").size()).isLessThanOrEqualTo(intervals);
    }

    @Test
    void switchedOffItReloadsNothing() {
        app.yaml("text: 1");
        start("enabled=false");
        app.yaml("text: 2");

        throughout(() -> assertThat(journal.entries()).containsExactly("build 1"));
    }

    @RcuProtected
    record Message(@Value("${text:none}") String text, Journal journal) {
        Message {
            journal.add("build " + text);
            Assert.isTrue(!text.equals("invalid"), "no");
            Assert.state(!text.equals("unreachable") || journal.entries().contains("reachable"), "not yet");
        }
    }

    record Outcomes(Journal journal) {
        @EventListener
        void on(RcuReloadEvent event) {
            journal.add("event " + event.result().outcome());
        }
    }
}
