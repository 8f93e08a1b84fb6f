package dev.rcu.spring;

import static dev.rcu.spring.App.eventually;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rcu.RcuDomain;
import dev.rcu.ReadSection;
import dev.rcu.Stall;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.test.RcuTests;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Scope;
import org.springframework.core.env.Environment;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** What a team meets on its first day: metadata, failure reports, the test helper and the live settings. */
class AdoptionTest extends AppTest {

    @Test
    void theMetadataAndTheManualHaveTheSamePropertiesAndDefaults() throws IOException {
        Path classes = Path.of(RcuConfig.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .getPath());
        JsonNode properties = JsonMapper.shared()
                .readTree(classes.resolve("META-INF/spring-configuration-metadata.json"))
                .get("properties");
        List<String> documented = Pattern.compile("(?m)^\\| `(rcu\\.[^`]+)` \\| (?:`([^`]*)`)?")
                .matcher(Files.readString(Path.of("../docs/properties.md")))
                .results()
                .map(row -> row.group(1) + "=" + requireNonNullElse(row.group(2), ""))
                .toList();

        assertThat(properties)
                .allMatch(property -> property.path("description").asString("").endsWith("."));
        assertThat(properties)
                .filteredOn(property -> property.get("name").asString().startsWith("rcu."))
                .extracting(property -> property.get("name").asString() + "="
                        + property.path("defaultValue").asString(""))
                .containsExactlyInAnyOrderElementsOf(documented);
    }

    static Stream<Arguments> mistakes() {
        return Stream.of(
                Arguments.of(TakesARecord.class, "--a=b", "Inject RcuHolder<Pricing>"),
                Arguments.of(HoldsAPlainBean.class, "--a=b", "Make Journal a bean and mark it @RcuProtected"),
                Arguments.of(FinalRead.class, "--a=b", "Remove that modifier"),
                Arguments.of(Prototype.class, "--a=b", "Remove the scope"),
                Arguments.of(Displeased.class, "--a=b", "Correct the configuration"),
                Arguments.of(Gate.class, "--rcu.protect=nothing", "Correct the name"),
                Arguments.of(Gate.class, "--rcu.stall.timeout=0s", "Update your application's configuration"));
    }

    @ParameterizedTest
    @MethodSource("mistakes")
    void eachStartUpMistakeIsReportedWithItsAction(Class<?> bean, String argument, String action) {
        app.yaml(Shop.config(1, "swordfish", "a")).arguments(argument);

        ByteArrayOutputStream output = new ByteArrayOutputStream();
        PrintStream console = System.out;

        System.setOut(new PrintStream(output, true, StandardCharsets.UTF_8));
        try {
            assertThatThrownBy(() -> app.start(Shop.class, bean)).isInstanceOf(RuntimeException.class);
        } finally {
            System.setOut(console);
        }

        assertThat(output.toString(StandardCharsets.UTF_8).replaceFirst("(?s).*APPLICATION FAILED TO START", ""))
                .containsSubsequence("Description:", "Action:", action)
                .doesNotContain("swordfish");
    }

    @Test
    void aTestChangesAPropertyAndFindsTheOldInstanceClosed() {
        app.yaml(Shop.config(1, "hello", "a")).start(Shop.class);
        ApplicationContext context = app.context();

        RcuTests.reload(context, "link.host=b");

        assertThat(app.closed()).containsExactly("close a");
        assertThat(RcuTests.reload(context, "pricing.margin=-1").outcome()).isEqualTo(ReloadResult.Outcome.REJECTED);
        assertThat(RcuTests.reload(context, "greeting=a=b").changedKeys()).containsExactly("greeting");
        assertThat(app.bean(Shop.Checkout.class).describe()).isEqualTo("1 a=b! b a=b");
        RcuTests.reset(context);
        assertThat(app.bean(Shop.Checkout.class).describe()).isEqualTo("1 hello! a hello");
        try (ReadSection section = app.config().read()) {
            assertThatIllegalStateException().isThrownBy(() -> RcuTests.reload(context));
        }
    }

    @Test
    void theStallSettingsFollowAReload() {
        app.yaml("rcu.stall.timeout: 1h").start();
        RcuDomain domain = app.bean(Generations.class).domain();

        try (ReadSection stuck = app.config().read()) {
            assertThat(app.apply("rcu.stall.timeout: 10ms").restartRequired()).isEmpty();
            eventually(() -> assertThat(domain.stalls()).anyMatch(Stall::ongoing));

            assertThat(app.reload("rcu.stall.timeout: soon").toString()).contains("rejected", "rcu.stall.timeout");
            assertThat(app.reload("rcu.stall.timeout: 0s").toString()).contains("rejected", "at least");

            app.apply("rcu.stall: {timeout: 10ms, suppress: true}");
            assertThat(domain.stalls()).noneMatch(Stall::ongoing);
        }
    }

    @Test
    void eachReloadIsAnObservation() {
        app.web().yaml(Shop.config(1, "hello", "a")).start(Shop.class);

        app.apply(Shop.config(2, "hello", "a"));
        app.reload(Shop.config(-1, "hello", "a"));
        app.config().check();

        assertThat(app.bean(MeterRegistry.class).get("rcu.reload").timers())
                .extracting(timer ->
                        timer.getId().getTag("trigger") + " " + timer.getId().getTag("outcome") + " " + timer.count())
                .containsExactlyInAnyOrder("request APPLIED 1", "request REJECTED 1", "dry-run REJECTED 1");
    }

    record TakesARecord(Shop.Pricing pricing) {}

    record HoldsAPlainBean(RcuHolder<Journal> journal) {}

    static class FinalRead {

        @RcuRead
        final void work() {}
    }

    @RcuProtected
    @Scope("prototype")
    static class Prototype {}

    record Displeased(Environment environment) implements RcuCheck {

        @Override
        public void check() {
            throw new IllegalArgumentException("will not have " + environment.getProperty("greeting"));
        }
    }
}
