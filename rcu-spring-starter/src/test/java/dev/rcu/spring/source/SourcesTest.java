package dev.rcu.spring.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Kubelet;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.ReloadResult.Outcome;
import dev.rcu.spring.Shop;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.core.env.SystemEnvironmentPropertySource;

class SourcesTest extends AppTest {

    private static final String YAML = "application.yml";
    private static final String PROPERTIES = "application.properties";

    private String greeting() {
        return app.bean(Shop.Greeter.class).greet();
    }

    private ReloadResult save(String name, byte[] content) throws IOException {
        app.yaml("greeting: hello").start(Shop.Greeter.class);
        Files.write(app.file(name), content);
        return app.config().reload();
    }

    static Stream<Arguments> filesThatBootReadsRightly() {
        return Stream.of(
                Arguments.of(YAML, "\ufeffgreeting: café\n", UTF_8),
                Arguments.of(YAML, "greeting: café\n", UTF_16),
                Arguments.of(YAML, "\ufeffgreeting: café\r\nother: 1\r\n", UTF_16LE),
                Arguments.of(PROPERTIES, "greeting\t=\tcafé\r\n", ISO_8859_1),
                Arguments.of(PROPERTIES, "# Grüße\ngreeting=caf\\u00e9\n", UTF_8));
    }

    @ParameterizedTest
    @MethodSource("filesThatBootReadsRightly")
    void aFileAsPeopleSaveItGivesTheCleanResult(String name, String text, Charset charset) throws IOException {
        ReloadResult result = save(name, text.getBytes(charset));

        assertThat(greeting()).isEqualTo("café!");
        assertThat(result.warnings()).isEmpty();
    }

    static Stream<Arguments> filesThatBootWouldMisread() {
        return Stream.of(
                Arguments.of(PROPERTIES, "greeting=hi\n", UTF_16, "is UTF-16 or UTF-32"),
                Arguments.of(PROPERTIES, "greeting=hi\n", UTF_16LE, "is UTF-16 or UTF-32"),
                Arguments.of(PROPERTIES, "\ufeffgreeting=hi\n", UTF_8, "byte-order mark"),
                Arguments.of(PROPERTIES, "greeting=C:\\users\n", UTF_8, "double the backslashes"),
                Arguments.of(YAML, "greeting: hi\n", UTF_16LE, "UTF-16 without a byte-order mark"),
                Arguments.of(YAML, "greeting: café\n", ISO_8859_1, "is not valid UTF-8"),
                Arguments.of(YAML, "greeting=hi\n", UTF_8, "needs a colon and a space"),
                Arguments.of(YAML, "greeting: hi\na:\n\u00a0\u00a0b: 1\n", UTF_8, "no-break space"),
                Arguments.of(YAML, "greeting: hi\u001a\n", UTF_8, "control character"));
    }

    @ParameterizedTest(name = "{3}")
    @MethodSource("filesThatBootWouldMisread")
    void orARejectionThatNamesTheFileAndTheCause(String name, String text, Charset charset, String cause)
            throws IOException {
        assertThat(save(name, text.getBytes(charset)).toString()).contains("rejected", name, cause);
        assertThat(greeting()).isEqualTo("hello!");
    }

    @Test
    void accentsThatBootGarblesAreAppliedAsARestartWouldWithAWarning() throws IOException {
        ReloadResult result = save(PROPERTIES, "other=1\ngreeting=café\n".getBytes(UTF_8));

        assertThat(greeting()).isEqualTo("cafÃ©!");
        assertThat(result.warnings()).singleElement().asString().contains("line 2", "ISO-8859-1");
        assertThat(app.log()).contains("garbles accents");
    }

    @Test
    @Tag("boot4")
    void anEncodingThatTheLocationNamesIsHonoured() throws IOException {
        app.write("words", "")
                .arguments("--spring.config.import=" + app.file("words").toUri()
                        + "[extension=.properties][encoding=utf-8]");

        assertThat(save("words", "greeting=café".getBytes(UTF_8)).warnings()).isEmpty();
        assertThat(greeting()).isEqualTo("café!");
    }

    @Test
    void aRandomValueAloneCausesNoRebuild() {
        app.yaml("greeting: ${random.uuid}").start(Shop.Greeter.class);
        String first = greeting();

        assertThat(app.config().reload().outcome()).isEqualTo(Outcome.UNCHANGED);
        assertThat(app.apply("greeting: ${random.uuid}\nother: 1").rebuilt()).isEmpty();
        assertThat(greeting()).isEqualTo(first);
    }

    @Test
    void anEnvironmentVariableKeepsItsPrecedence() {
        app.yaml("greeting: hello").start(Shop.Greeter.class);
        app.context()
                .getEnvironment()
                .getPropertySources()
                .replace(
                        "systemEnvironment",
                        new SystemEnvironmentPropertySource(
                                "systemEnvironment", Map.of("GREETING", "variable", "LINK_HOST", "x")));

        assertThat(app.reload("greeting: hi\nlink.host: y").outcome()).isEqualTo(Outcome.UNCHANGED);
        assertThat(app.property("greeting")).isEqualTo("variable");
    }

    @Test
    void onlyAProfileGroupThatIsInUseNeedsARestart() {
        app.yaml("greeting: hello").arguments("--spring.profiles.active=eu").start(Shop.Greeter.class);

        app.apply("greeting: hello\nspring.profiles.group.us: [x]");
        assertThat(app.reload("greeting: hello\nspring.profiles.group.eu: [x]").toString())
                .contains("needs a restart");
    }

    @Test
    void profilesAreComparedByTheirResult() {
        app.write("stage.properties", "STAGE=eu")
                .yaml("spring.config.import: stage.properties\nspring.profiles.active: ${STAGE}")
                .start();

        assertThat(app.write("stage.properties", "STAGE=us").config().reload().toString())
                .contains("STAGE", "needs a restart");
        app.apply("spring.profiles.include: eu");
    }

    @ParameterizedTest
    @ValueSource(strings = {"tree/greeting", "secret.yml"})
    void aSecretThatCannotBeReadIsARejectionAndNotItsDefault(String secret) throws IOException {
        app.write("tree/other", "1")
                .write(secret, "greeting: real")
                .yaml("greeting: default\nspring.config.import: optional:secret.yml,configtree:" + app.file("tree")
                        + "/")
                .start(Shop.Greeter.class);

        Files.delete(app.file(secret));
        Files.createSymbolicLink(app.file(secret), app.file("nowhere"));

        assertThat(app.config().reload().toString()).contains("rejected", secret, "cannot be read");
        assertThat(greeting()).contains("real");
    }

    @Test
    void aFileThatTheApplicationStartedWithBlocksNoOtherChange() throws IOException {
        Files.writeString(app.file(PROPERTIES), "\ufeffsize=1\n" + "# padding\n".repeat(200));
        app.yaml("greeting: hello").arguments("--rcu.limits.size=1KB").start(Shop.Greeter.class);

        app.apply("greeting: hi");
    }

    @Test
    void aReloadOnRequestWaitsOutAFileThatHasJustBeenDeleted() throws IOException {
        app.yaml("greeting: hello").arguments("--rcu.watch.quiet-period=4s").start(Shop.Greeter.class);
        Files.delete(app.file(YAML));

        CompletableFuture<ReloadResult> reload = CompletableFuture.supplyAsync(app.config()::reload);
        App.forAWhile(() -> assertThat(reload).isNotDone());
        app.yaml("greeting: hi");

        assertThat(reload.join().outcome()).isEqualTo(Outcome.APPLIED);
    }

    @Test
    void aConfigTreeIsNeverReadAcrossASwap() {
        Kubelet kubelet = new Kubelet(app.file("tree"));
        IntConsumer project = version -> kubelet.project(IntStream.range(0, 20)
                .boxed()
                .collect(Collectors.toMap(key -> "routing.table." + key, key -> "v" + version)));
        project.accept(0);
        app.arguments("--spring.config.import=configtree:" + app.file("tree") + "/")
                .yaml(Shop.config(1, "hi", "a"))
                .start(Shop.class);
        CompletableFuture<Void> swaps =
                CompletableFuture.runAsync(() -> IntStream.range(1, 150).forEach(version -> {
                    project.accept(version);
                    LockSupport.parkNanos(version % 10 * 3_000_000L);
                }));
        while (!swaps.isDone()) {
            app.config().reload();
            Map<String, String> table = app.bean(Shop.Routing.class).getTable();
            assertThat(table).hasSize(20);
            assertThat(Set.copyOf(table.values())).hasSize(1);
        }
        app.config().reload();
        assertThat(app.bean(Shop.Routing.class).getTable()).containsValue("v149");
    }

    @Test
    void aReloadOnRequestWaitsOutAFileThatIsStillEmpty() throws IOException {
        app.yaml("greeting: hello").arguments("--rcu.watch.quiet-period=4s").start(Shop.Greeter.class);
        Files.writeString(app.file(YAML), "");
        CompletableFuture<ReloadResult> reload = CompletableFuture.supplyAsync(app.config()::reload);
        App.forAWhile(() -> assertThat(reload).isNotDone());
        app.yaml("greeting: hi");

        assertThat(reload.join().outcome()).isEqualTo(Outcome.APPLIED);
    }
}
