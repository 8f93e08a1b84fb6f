package dev.rcu.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Follows the README. */
class QuoteApplicationTest extends RunningSample {

    @Test
    void editingTheFileChangesTheAnswersAndABadValueDoesNot() throws Exception {
        assertThat(send("GET", "/quote"))
                .isEqualTo("200 {\"carrier\":\"courier\",\"price\":7.20,\"currency\":\"EUR\",\"generation\":1}");

        edit("margin: 0.20", "margin: 0.50");
        edit("\"10\": courier", "\"10\": ferry");
        edit("mem:quotes", "mem:other");
        assertThat(reload()).startsWith("200");
        assertThat(send("GET", "/actuator/rcu")).contains("HikariDataSource\",\"builtForGeneration\":2");
        assertThat(send("GET", "/quote?kilograms=2")).contains("ferry", "27.00");
        assertThat(send("GET", "/quote?postcode=10435")).contains("bicycle");

        edit("margin: 0.50", "margin: plenty");
        assertThat(reload()).startsWith("422").contains("pricing.margin", "application.yml", "\"line\":5");
        assertThat(send("GET", "/quote?kilograms=2")).contains("ferry", "27.00");
        assertThat(send("GET", "/actuator/health")).startsWith("200");
    }

    @Test
    void aWrongPasswordIsRejectedWithoutBeingQuoted() throws Exception {
        edit("password: \"\"", "password: swordfish");

        assertThat(reload())
                .startsWith("422")
                .contains("spring.datasource.password")
                .doesNotContain("swordfish");
        assertThat(send("GET", "/quote")).startsWith("200");
    }

    @Test
    void savingTheFileIsEnoughToRetuneTheBreaker() throws Exception {
        assertThat(send("GET", "/actuator/circuitbreakers")).contains("50.0%");
        edit("failure-rate-threshold: 50", "failure-rate-threshold: 25");

        await().atMost(Duration.ofSeconds(20))
                .untilAsserted(() ->
                        assertThat(send("GET", "/actuator/circuitbreakers")).contains("25.0%"));
    }

    @Test
    void aWeightOutOfRangeIsRefused() throws Exception {
        assertThat(send("GET", "/quote?kilograms=0")).startsWith("400");
    }

    @Test
    @Tag("services")
    void changingTheUrlMovesItToPostgres() throws Exception {
        edit("url: jdbc:h2:mem:quotes", "url: jdbc:postgresql://127.0.0.1:5432/test");
        edit("username: quotes", "username: postgres");

        assertThat(reload()).startsWith("200");
        assertThat(send("GET", "/quote")).contains("7.20");
        assertThat(send("GET", "/actuator/health/db")).contains("PostgreSQL");
        context.getBean(JdbcClient.class).sql("drop table rcu_sample_tariff").update();
    }
}
