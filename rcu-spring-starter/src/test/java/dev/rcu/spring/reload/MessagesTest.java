package dev.rcu.spring.reload;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.RcuCheck;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.Shop;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.util.Assert;

/** A result names the true key and cause, stays readable, and shows no value. */
class MessagesTest extends AppTest {

    private static final String GOOD = "greeting: hi\norders: {min: 1, max: 5, mode: fast}\n";

    private void start(String yaml, Class<?>... more) {
        app.yaml(yaml)
                .start(Stream.concat(Stream.of(Settings.class, Shop.Greeter.class), Stream.of(more))
                        .toArray(Class<?>[]::new));
    }

    static Stream<Arguments> mistakes() {
        return Stream.of(
                Arguments.of("title: ${greeting:none}\ngreetnig: hi", "greeting", "is not set, but greetnig is"),
                Arguments.of("greeting: ${a}\na: ${greeting}", null, "refers to itself"),
                Arguments.of("greeting: hi\norders.mode: quick", "orders.mode", "use one of FAST, SAFE"),
                Arguments.of("greeting: hi\norders: {mode: safe, max: 200}", null, "mode SAFE allows up to"),
                Arguments.of(
                        "greeting: hi\norders.zones[0]: a\norders.zones[2]: c",
                        "orders.zones[2]",
                        "has no orders.zones[1]"),
                Arguments.of(
                        "greeting: hi\norders: {min: 9, max: 5, hint: 'The minimum must not be left out, or exceed the stock'}",
                        null,
                        "the minimum must not exceed the maximum"),
                Arguments.of(
                        GOOD + "spring.config.import: configtree:secrets",
                        null,
                        "line 3: the location configtree:secrets must end with a slash"),
                Arguments.of(
                        GOOD + "spring.config.import: file:.env",
                        null,
                        "the location file:.env has an unknown prefix or extension"),
                Arguments.of(
                        GOOD + "spring.config.activate.on-profile: a & b | c",
                        "spring.config.activate.on-profile",
                        "no valid profile expression"));
    }

    @ParameterizedTest(name = "{2}")
    @MethodSource("mistakes")
    void aMistakeIsExplained(String yaml, String key, String explanation) {
        start(GOOD);

        ReloadResult result = app.reload(yaml);

        assertThat(result.toString()).contains("rejected", explanation);
        if (key != null) {
            assertThat(result.errors()).extracting(ReloadResult.Problem::key).containsExactly(key);
        }
    }

    @Test
    void aKeyThatNothingReadsGetsASuggestionAndOthersDoNot() {
        start(GOOD);

        assertThat(app.apply(GOOD + "orders.hnit: x").warnings())
                .singleElement()
                .asString()
                .contains("orders.hnit", "did you mean orders.hint?");
        assertThat(app.apply(GOOD + "orders.hint: x\nunrelated.key: 1\norders.zones: [a, b]")
                        .warnings())
                .isEmpty();
    }

    @Test
    void aCheckBlamesOnlyWhatItReadAndShowsNoneOfIt() {
        app.arguments("--PASSWORD=Zq7");
        start(GOOD + "broker: amqps://app:${PASSWORD}@mq/", Tls.class);

        ReloadResult result = app.reload(GOOD.replace("hi", "hey") + "broker: amqp://app:${PASSWORD}@mq/");

        assertThat(result.errors()).extracting(ReloadResult.Problem::key).containsExactly("broker");
        assertThat(result.errors().get(0).cause())
                .contains("TLS is required for")
                .doesNotContain("Zq7", "mq");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "KEY=\"-----BEGIN X-----\n%s\nQQ==\n-----END X-----\"",
                "KEY=-----BEGIN X-----\n%s\nQQ==\n-----END X-----",
                "KEY='first\n%s\nQQ'"
            })
    void theLinesOfAValueThatBootTakesForKeysAreNotShown(String template) {
        app.write("application.properties", template.formatted("oldOldOld") + "\nafter=1");
        start(GOOD);

        ReloadResult result = app.write(
                        "application.properties",
                        template.formatted("newNewNew").replace("QQ", "Zg") + "\nafter=2")
                .config()
                .reload();

        assertThat(result.changedKeys()).containsExactly("KEY", "after");
        assertThat(result.restartRequired()).containsExactly("KEY", "after");
    }

    enum Mode {
        FAST,
        SAFE
    }

    @RcuProtected
    @ConfigurationProperties("orders")
    record Orders(int min, int max, Mode mode, String hint, List<String> zones) {
        Orders {
            Assert.isTrue(min <= max, "the minimum must not exceed the maximum");
            Assert.isTrue(mode != Mode.SAFE || max <= 100, "mode SAFE allows up to a hundred");
        }
    }

    @Configuration(proxyBeanMethods = false)
    @EnableConfigurationProperties(Orders.class)
    static class Settings {}

    record Tls(Environment environment) implements RcuCheck {
        @Override
        public void check() {
            String url = environment.getRequiredProperty("broker");
            Assert.isTrue(url.startsWith("amqps:"), "TLS is required for " + url);
        }
    }
}
