package dev.rcu.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Follows the README, on a copy of the sample's own configuration file. */
class QuoteApplicationTest {

    private final HttpClient http = HttpClient.newHttpClient();
    private ConfigurableApplicationContext context;
    private Path file;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        file = Files.copy(Path.of("config/application.yml"), folder.resolve("application.yml"));
        context = SpringApplication.run(
                QuoteApplication.class,
                "--server.port=0",
                "--spring.config.location=classpath:/application.properties," + file.toUri());
    }

    @AfterEach
    void stop() {
        context.close();
    }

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

    private void edit(String from, String to) throws IOException {
        assertThat(Files.readString(file)).contains(from);
        Files.writeString(file, Files.readString(file).replace(from, to));
    }

    private String reload() throws Exception {
        return send("POST", "/actuator/rcureload");
    }

    private String send(String method, String path) throws Exception {
        URI uri = URI.create("http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port") + path);
        HttpRequest request = HttpRequest.newBuilder(uri)
                .method(method, HttpRequest.BodyPublishers.noBody())
                .build();
        HttpResponse<String> response = http.send(request, HttpResponse.BodyHandlers.ofString());
        return response.statusCode() + " " + response.body();
    }
}
