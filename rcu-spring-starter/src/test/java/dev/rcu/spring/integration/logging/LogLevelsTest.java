package dev.rcu.spring.integration.logging;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.test.RcuTests;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggingSystem;

class LogLevelsTest extends AppTest {

    private LogLevel levelOf(String logger) {
        return app.bean(LoggingSystem.class).getLoggerConfiguration(logger).getConfiguredLevel();
    }

    @AfterEach
    void forgetTheLevels() {
        Stream.of("shop", "shop.cart", "till")
                .forEach(logger -> app.bean(LoggingSystem.class).setLogLevel(logger, null));
    }

    @Test
    void aLevelIsAddedChangedAndRemovedWithNothingProtected() {
        app.everything().yaml("logging.level.till: warn").start();

        ReloadResult result = app.apply("logging.level: {shop: debug, till: error}");
        assertThat(List.of(levelOf("shop"), levelOf("till"))).containsExactly(LogLevel.DEBUG, LogLevel.ERROR);
        assertThat(result.restartRequired()).isEmpty();
        assertThat(result.warnings()).isEmpty();

        app.apply("other: 1");
        assertThat(levelOf("shop")).isNull();
        assertThat(levelOf("till")).isNull();

        RcuTests.reload(app.context(), "logging.level.shop=trace");
        assertThat(levelOf("shop")).isEqualTo(LogLevel.TRACE);
    }

    @Test
    void aMisspeltLevelAndADryRunChangeNothing() {
        app.everything().yaml("logging.level.shop: warn").start();

        ReloadResult rejected = app.reload("logging.level: {till: debug, shop: debgu}");
        app.yaml("logging.level.shop: debug").config().check();

        assertThat(rejected.errors()).singleElement().asString().contains("logging.level.shop", "DEBUG");
        assertThat(levelOf("shop")).isEqualTo(LogLevel.WARN);
        assertThat(LoggerFactory.getLogger("till").isDebugEnabled()).isFalse();
    }

    @Test
    void aGroupsLevelFollowsItsMembers() {
        app.web()
                .yaml("logging: {group.sales: 'shop,till', level.sales: debug}")
                .start();

        app.apply("logging: {group.sales: 'shop,shop.cart', level.sales: debug}");

        assertThat(levelOf("shop.cart")).isEqualTo(LogLevel.DEBUG);
        assertThat(levelOf("till")).isNull();
        assertThat(app.get("/actuator/loggers/sales").at("/members/1")).isEqualTo("shop.cart");
    }

    @Test
    void anOperatorsLevelStaysUntilTheConfigurationChangesThatLogger() {
        app.web().yaml("logging.level: {shop: warn, till: warn}").start();
        app.post("/actuator/loggers/shop", "{\"configuredLevel\": \"TRACE\"}");

        app.apply("logging.level: {shop: warn, till: error}");
        assertThat(levelOf("shop")).isEqualTo(LogLevel.TRACE);

        app.apply("logging.level: {shop: info, till: error}");
        assertThat(levelOf("shop")).isEqualTo(LogLevel.INFO);
    }

    @Test
    void otherLoggingKeysNeedARestart() {
        app.everything().yaml("other: 1").start();

        assertThat(app.apply("{other: 1, logging.pattern.console: '%m%n'}").restartRequired())
                .containsExactly("logging.pattern.console");
    }
}
