package dev.rcu.spring.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.Shop;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A post-processor that reads a file which the starter does not know. */
class DotenvTest extends AppTest {

    @AfterEach
    void forget() {
        Dotenv.afterwards = () -> {};
        List.of("greeting", "extra", "bystander").forEach(System::clearProperty);
    }

    private void start(String into, String content) {
        app.yaml("greeting: default")
                .write(".env", content)
                .arguments("--dotenv.file=" + app.file(".env"), "--dotenv.into=" + into, "--rcu.watch.quiet-period=1ms")
                .start(Shop.Greeter.class);
    }

    private RcuConfig save(String content) {
        return app.write(".env", content).config();
    }

    private String greeting() {
        return app.bean(Shop.Greeter.class).greet();
    }

    @ParameterizedTest
    @ValueSource(strings = {"system", "system-if-absent"})
    void systemPropertiesChangeOnlyWhenTheReloadIsApplied(String into) {
        start(into, "greeting=one");
        Set<String> seen = ConcurrentHashMap.newKeySet();
        Runnable look = () -> Collections.addAll(seen, app.property("greeting"), System.getProperty("greeting"));
        Dotenv.afterwards = () -> CompletableFuture.runAsync(look).join();

        assertThat(save("greeting=two\nextra=1").check().changedKeys()).containsExactly("extra", "greeting");
        assertThat(save("greeting=rude").reload().outcome()).isEqualTo(ReloadResult.Outcome.REJECTED);
        look.run();
        assertThat(seen).containsExactly("one");
        assertThat(app.property("extra")).isNull();

        for (String text : List.of("two", "three")) {
            assertThat(save("greeting=" + text).reload().warnings()).isEmpty();
            assertThat(List.of(app.property("greeting"), System.getProperty("greeting")))
                    .containsOnly(text);
            assertThat(greeting()).isEqualTo(text + "!");
            assertThat(app.config().reload().outcome()).isEqualTo(ReloadResult.Outcome.UNCHANGED);
        }
    }

    @Test
    void anotherThreadsSystemPropertyIsKeptAndAGeneratedOneIsNoChange() {
        start("system", "greeting=UUID");
        Properties real = System.getProperties();
        Dotenv.afterwards = () -> CompletableFuture.runAsync(() -> System.setProperty("bystander", "1"))
                .join();

        assertThat(app.config().reload().outcome()).isEqualTo(ReloadResult.Outcome.UNCHANGED);

        assertThat(System.getProperties()).isSameAs(real).containsEntry("bystander", "1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"source", "system"})
    void aMalformedFileIsARejectionFromTheFirstReloadOn(String into) {
        start(into, "greeting=one");

        assertThat(save("hunter2").reload().toString())
                .contains("rejected", Dotenv.class.getName())
                .doesNotContain("hunter2");
        assertThat(save("greeting=two").reload().outcome()).isEqualTo(ReloadResult.Outcome.APPLIED);
        assertThat(save("already").reload().outcome()).isEqualTo(ReloadResult.Outcome.REJECTED);
        assertThat(greeting()).isEqualTo("two!");
    }

    @ParameterizedTest
    @CsvSource({"source, 'dotenv'", "system, [greeting]"})
    void aDeletedFileKeepsItsValuesWithAWarning(String into, String named) throws IOException {
        start(into, "greeting=one");
        Files.delete(app.file(".env"));

        assertThat(app.config().reload().warnings()).singleElement().asString().contains(named, "old values are kept");
        assertThat(greeting()).isEqualTo("one!");
        assertThat(save("greeting=two").reload().warnings()).isEmpty();
        assertThat(greeting()).isEqualTo("two!");
    }

    @Test
    void anEmptiedFileIsWaitedFor() {
        start("source", "greeting=one");
        AtomicInteger runs = new AtomicInteger();
        // A reading runs it twice: once for the change, and once as a control.
        Dotenv.afterwards = () -> {
            if (runs.incrementAndGet() == 2) {
                save("greeting=two");
            }
        };

        save("").reload();
        assertThat(greeting()).isEqualTo("two!");

        save("").reload();
        assertThat(greeting()).isEqualTo("default!");
    }
}
