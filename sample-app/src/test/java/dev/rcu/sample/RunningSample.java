package dev.rcu.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;

/** Gives each test the sample, on a copy of its configuration file. */
abstract class RunningSample {

    ConfigurableApplicationContext context;

    private final HttpClient http = HttpClient.newHttpClient();
    private Path file;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        // The README has the reader change the margin.
        String original =
                Files.readString(Path.of("config/application.yml")).replaceFirst("margin: .*", "margin: 0.20");
        file = Files.writeString(folder.resolve("application.yml"), original);
        context = SpringApplication.run(
                QuoteApplication.class,
                "--server.port=0",
                "--spring.config.location=classpath:/application.properties," + file.toUri());
    }

    @AfterEach
    void stop() {
        context.close();
    }

    void edit(String from, String to) throws IOException {
        assertThat(Files.readString(file)).contains(from);
        Files.writeString(file, Files.readString(file).replace(from, to));
    }

    String reload() throws Exception {
        return send("POST", "/actuator/rcureload");
    }

    String address() {
        return "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port");
    }

    String send(String method, String path) throws Exception {
        HttpRequest request = HttpRequest.newBuilder(URI.create(address() + path))
                .method(method, HttpRequest.BodyPublishers.noBody())
                .build();
        HttpResponse<String> response = http.send(request, HttpResponse.BodyHandlers.ofString());
        return response.statusCode() + " " + response.body();
    }
}
