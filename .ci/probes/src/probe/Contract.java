package probe;

import dev.rcu.ReadSection;
import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.RcuProtected;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.validation.constraints.Positive;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.actuate.endpoint.web.WebEndpointsSupplier;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.io.Resource;
import org.springframework.validation.annotation.Validated;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * Takes an application through each kind of reload and through a stall, and writes down what an operator can depend on,
 * a fact a line. The argument is the file to write.
 */
public final class Contract {

    private static final JsonMapper JSON = new JsonMapper();
    private static final HttpClient HTTP = HttpClient.newHttpClient();

    private final ConfigurableApplicationContext context;
    private final Path configuration;
    private final List<String> facts = new ArrayList<>();

    private Contract(ConfigurableApplicationContext context, Path configuration) {
        this.context = context;
        this.configuration = configuration;
    }

    @EnableAutoConfiguration
    @EnableConfigurationProperties(Pricing.class)
    static class Application {}

    @RcuProtected
    @Validated
    @ConfigurationProperties("pricing")
    record Pricing(@Positive int margin) {}

    public static void main(String[] args) throws Exception {
        Path facts = Path.of(args[0]);
        Path configuration = facts.resolveSibling("application.properties");
        save(configuration, 1);
        try (ConfigurableApplicationContext context = SpringApplication.run(
                Application.class,
                "--spring.config.location=" + configuration.toUri(),
                "--server.address=127.0.0.1",
                "--server.port=0",
                "--management.endpoints.web.exposure.include=*",
                "--management.endpoint.health.show-details=always",
                "--rcu.watch.enabled=false",
                "--rcu.stall.timeout=1s")) {
            Files.write(facts, new Contract(context, configuration).take());
        }
    }

    private static void save(Path configuration, int margin) throws IOException {
        Files.writeString(configuration, "pricing.margin=%d\nunread=%<d\nrcu.source.version=v%<d\n".formatted(margin));
    }

    private List<String> take() throws Exception {
        properties();
        routes();
        reloads();
        stall();
        meters();
        return facts;
    }

    private void properties() throws IOException {
        for (Resource metadata : context.getResources("classpath*:META-INF/spring-configuration-metadata.json")) {
            for (JsonNode property :
                    JSON.readTree(metadata.getContentAsByteArray()).path("properties")) {
                String name = property.path("name").asString();
                if (metadata.getURL().getPath().contains("/rcu-spring-starter-")) {
                    facts.add("property %s is a %s".formatted(name, property.get("type")));
                    facts.add("property %s defaults to %s".formatted(name, property.get("defaultValue")));
                }
            }
        }
    }

    private void routes() {
        context.getBean(WebEndpointsSupplier.class).getEndpoints().stream()
                .filter(endpoint -> endpoint.getRootPath().startsWith("rcu"))
                .flatMap(endpoint -> endpoint.getOperations().stream())
                .forEach(operation -> facts.add("route " + operation.getRequestPredicate()));
    }

    private void reloads() throws Exception {
        post("unchanged", "rcureload", "");
        save(configuration, 2);
        post("dry-run", "rcureload", "{\"dryRun\": true}");
        post("applied", "rcureload", "");
        look("applied");
        save(configuration, -1);
        post("rejected", "rcureload", "");
        post("rejected", "refresh", "");
        look("rejected");
        save(configuration, 3);
        post("applied", "refresh", "");
    }

    private void stall() throws Exception {
        try (ReadSection stuck = context.getBean(RcuConfig.class).read()) {
            save(configuration, 4);
            post("applied", "rcureload", "");
            awaitStall("current");
            look("stalled");
        }
        awaitStall("recent");
        note("recovered", request("rcustalls"));
    }

    private void awaitStall(String list) throws Exception {
        while (JSON.readTree(send(request("rcustalls")).body()).path(list).isEmpty()) {
            if (System.currentTimeMillis() - context.getStartupDate() > 120_000) {
                throw new IllegalStateException("No stall showed as " + list);
            }
            Thread.sleep(50);
        }
    }

    private void meters() {
        for (Meter meter : context.getBean(MeterRegistry.class).getMeters()) {
            Meter.Id id = meter.getId();
            if (id.getName().startsWith("rcu.") || "rcu-reload".equals(id.getTag("name"))) {
                facts.add("meter %s is a %s".formatted(id.getName(), id.getType()));
                id.getTags()
                        .forEach(tag ->
                                facts.add("meter %s has %s=%s".formatted(id.getName(), tag.getKey(), tag.getValue())));
            }
        }
    }

    private void look(String state) throws Exception {
        for (String route : List.of("rcu", "rcustalls", "health/rcu")) {
            note(state, request(route));
        }
    }

    private void post(String state, String route, String json) throws Exception {
        HttpRequest.Builder request = request(route).POST(BodyPublishers.ofString(json));
        note(state, json.isEmpty() ? request : request.header("Content-Type", "application/json"));
    }

    private void note(String state, HttpRequest.Builder request) throws Exception {
        HttpResponse<String> response = send(request);
        String exchange = "%s %s (%s)"
                .formatted(response.request().method(), response.uri().getPath(), state);
        facts.add("status " + exchange + " " + response.statusCode());
        fields("field " + exchange + " $", JSON.readTree(response.body()));
    }

    /** A field that was null may have any type. */
    private void fields(String path, JsonNode node) {
        facts.add(path);
        if (!node.isNull()) {
            facts.add(path + " is " + node.getNodeType());
        }
        if (node.isArray()) {
            node.forEach(element -> fields(path + "[]", element));
        }
        node.properties().forEach(field -> fields(path + "." + field.getKey(), field.getValue()));
    }

    private HttpRequest.Builder request(String route) {
        String port = context.getEnvironment().getRequiredProperty("local.server.port");
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/actuator/" + route));
    }

    private static HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
        return HTTP.send(request.build(), BodyHandlers.ofString());
    }
}
