package dev.rcu.spring.reload;

import static dev.rcu.spring.Shop.config;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.ReloadResult.Outcome;
import dev.rcu.spring.ReloadResult.Problem;
import dev.rcu.spring.Shop;
import jakarta.validation.constraints.Size;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.validation.annotation.Validated;

class RejectionTest extends AppTest {

    private static final String SECRET = "hunter2zebra";

    static Stream<Arguments> badChanges() {
        String good = config(2, "hi", "b");
        return Stream.of(
                Arguments.of(config(0, "hi", "b"), "pricing.margin", 2, "must be greater than 0"),
                Arguments.of(config(SECRET, "hi", "b"), "pricing.margin", 2, "cannot be converted to BigDecimal"),
                Arguments.of(config(2, "rude-" + SECRET, "b"), "greeting", 3, "IllegalArgumentException: will not say"),
                Arguments.of(
                        config(2, "x${" + SECRET + "}", "b"), "greeting", 3, "placeholder that cannot be resolved"),
                Arguments.of("pricing.margin: 2\nlink.host: b", "greeting", null, "is not set"),
                Arguments.of(good + "timeout: " + SECRET, "timeout", 5, "cannot be converted to int"),
                Arguments.of(good + "strict.apiToken: " + SECRET, "strict.apiToken", 5, "is too long"),
                Arguments.of(good + "strict.typo: " + SECRET, "strict.typo", 5, "is not a known property"),
                Arguments.of(good + "spring.profiles.active: other", "spring.profiles.active", 5, "needs a restart"),
                Arguments.of(good + "password: *" + SECRET, null, 5, "an alias has no anchor"),
                Arguments.of(good + "password: !" + SECRET + " x", null, 5, "unknown tag"),
                Arguments.of(good + "password: \"" + SECRET + "\n\n", null, 5, "a quotation is not closed"),
                Arguments.of(good + "greeting: " + SECRET, null, 5, "a key appears twice"),
                Arguments.of(good + "a:\n\tb: " + SECRET, null, 6, "a tab is used for indentation"),
                Arguments.of(good + "spring.config.import: file:/no/such.yml", null, 5, "/no/such.yml does not exist"));
    }

    @ParameterizedTest(name = "{3}")
    @MethodSource("badChanges")
    void aBadChangeNamesItsPlaceQuotesNoValueAndChangesNothing(String yaml, String key, Integer line, String cause) {
        app.yaml(config(1, "hello", "a")).start(Shop.class, Extras.class);

        ReloadResult result = app.reload(yaml);

        assertThat(result.outcome()).isEqualTo(Outcome.REJECTED);
        assertThat(result.errors()).hasSize(1);
        Problem problem = result.errors().get(0);
        assertThat(problem.cause()).contains(cause);
        assertThat(problem.key()).isEqualTo(key);
        assertThat(problem.line()).isEqualTo(line);
        assertThat(problem.file())
                .isEqualTo(line == null ? null : app.file("application.yml").toString());
        assertThat(app.log())
                .contains("Reload rejected; generation 1 stays live.")
                .doesNotContainIgnoringCase(SECRET);

        assertThat(app.bean(Shop.Checkout.class).describe()).isEqualTo("1 hello! a hello");
        Journal journal = app.bean(Journal.class);
        assertThat(journal.entries("close b")).hasSameSizeAs(journal.entries("open b"));
        assertThat(app.apply(config(3, "hey", "c")).generation()).isEqualTo(2);
    }

    @Test
    void whatWasBuiltBeforeTheFailureIsClosedAndSoIsTheBeanThatFailedToBind() {
        app.yaml(config(1, "hello", "a")).start(Shop.class, Extras.class);

        app.reload(config(1, "hello", "b") + "socket.port: closed");

        assertThat(app.bean(Journal.class).entries())
                .containsExactly("open a", "open b", "socket closed over b", "close b");
    }

    @Test
    void aValueFromAnArgumentStaysOutOfMessagesToo() {
        app.yaml(config(1, "hello", "a")).arguments("--mood=rude-" + SECRET).start(Shop.class);

        assertThat(app.reload(config(1, "${mood}", "a")).toString())
                .contains("will not say")
                .doesNotContainIgnoringCase(SECRET);
    }

    @Test
    void aKeyCannotForgeALogLine() {
        app.yaml(config(1, "hello", "a")).start(Shop.class);

        assertThat(app.apply(config(1, "hello", "a") + "\"x\\nFORGED\": 1").toString())
                .contains("x?FORGED");
    }

    @Configuration(proxyBeanMethods = false)
    @EnableConfigurationProperties(Strict.class)
    static class Extras {
        @Bean
        @RcuProtected
        Duration timeout(@Value("${timeout:1}") int seconds) {
            return Duration.ofSeconds(seconds);
        }

        @Bean
        @RcuProtected
        @ConfigurationProperties("socket")
        Socket socket(Shop.Link link, Journal journal) {
            return new Socket(() -> journal.add("socket closed over " + link.host()));
        }
    }

    static class Socket implements AutoCloseable {
        private final Runnable onClose;

        Socket(Runnable onClose) {
            this.onClose = onClose;
        }

        public void setPort(int port) {}

        @Override
        public void close() {
            onClose.run();
        }
    }

    @RcuProtected
    @Validated
    @ConfigurationProperties(prefix = "strict", ignoreUnknownFields = false)
    record Strict(
            @Size(max = 4, message = "${validatedValue} is too long")
            String apiToken) {}
}
