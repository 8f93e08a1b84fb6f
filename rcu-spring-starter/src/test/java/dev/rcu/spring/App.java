package dev.rcu.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.read.ListAppender;
import dev.rcu.spring.autoconfigure.RcuAutoConfiguration;
import dev.rcu.spring.publish.Generations;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.awaitility.core.ThrowingRunnable;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.aop.AopAutoConfiguration;
import org.springframework.boot.autoconfigure.context.PropertyPlaceholderAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Configuration;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A real Boot application whose configuration lives in a folder that the test edits. */
public final class App implements AutoCloseable {

    public static final Duration PATIENCE = Duration.ofSeconds(20);

    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final Path folder;
    private final List<String> arguments = new ArrayList<>();
    private final List<Class<?>> sources = new ArrayList<>();
    private final ListAppender<ILoggingEvent> log = new ListAppender<>();
    private final List<ApplicationContextInitializer<ConfigurableApplicationContext>> initializers = new ArrayList<>();
    private Server server = Server.NONE;
    private ConfigurableApplicationContext context;

    public App(Path folder) {
        this.folder = folder;
    }

    public App arguments(String... more) {
        arguments.addAll(List.of(more));
        return this;
    }

    /** Turns on libraries that the tests have, but most applications do not: security, rabbit, cloud, bus. */
    public App with(String libraries) {
        return arguments("--" + OnlyWhatIsAskedFor.PROPERTY + "=" + libraries);
    }

    public App initializer(ApplicationContextInitializer<ConfigurableApplicationContext> initializer) {
        initializers.add(initializer);
        return this;
    }

    public App web() {
        return web(Server.TOMCAT);
    }

    /** With all of Boot's auto-configuration. */
    public App web(Server chosen) {
        return web(chosen, 0);
    }

    public App serveOn(int port) {
        return web(Server.TOMCAT, port);
    }

    private App web(Server chosen, int port) {
        server = chosen;
        return everything()
                .arguments(
                        "--server.port=" + port,
                        "--server.address=127.0.0.1",
                        "--management.endpoints.web.exposure.include=*",
                        "--management.endpoint.health.show-details=always");
    }

    public App everything() {
        sources.add(Everything.class);
        return this;
    }

    public App start(Class<?>... beans) {
        if (sources.isEmpty()) {
            sources.add(Minimal.class);
        }
        sources.addAll(List.of(beans));
        arguments("--spring.main.banner-mode=off");
        Map<String, Object> defaults = Map.of(
                "spring.config.location",
                folder.toUri().toString(),
                "rcu.watch.enabled",
                false,
                "spring.cloud.config.import-check.enabled",
                false,
                "spring.cloud.consul.config.import-check.enabled",
                false,
                "spring.cloud.bus.enabled",
                false,
                "spring.cloud.compatibility-verifier.enabled",
                false,
                // Or Spring Cloud asks a name server for the host's name, at each start and reload.
                "spring.cloud.inetutils.ignored-interfaces",
                ".*",
                "spring.autoconfigure.exclude",
                "org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration,"
                        + "org.springframework.boot.autoconfigure.orm.jpa.HibernateJpaAutoConfiguration,"
                        + "org.springframework.boot.autoconfigure.data.jpa.JpaRepositoriesAutoConfiguration");
        context = new SpringApplicationBuilder(sources.toArray(Class<?>[]::new))
                .web(server.type)
                .initializers(server::register)
                .initializers(initializers.toArray(ApplicationContextInitializer<?>[]::new))
                .properties(defaults)
                .registerShutdownHook(false)
                .logStartupInfo(false)
                .run(arguments.toArray(String[]::new));
        // Only now, because Boot resets the logging system as it starts.
        log.start();
        rootLogger().addAppender(log);
        return this;
    }

    private static Logger rootLogger() {
        return (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
    }

    /** All that has been logged since the start, with exceptions. */
    public String log() {
        synchronized (log) {
            return log.list.stream()
                    .map(event -> event.getFormattedMessage() + ThrowableProxyUtil.asString(event.getThrowableProxy()))
                    .collect(Collectors.joining("\n"));
        }
    }

    public App yaml(String text) {
        return write("application.yml", text);
    }

    /** Replaces the file in one step, as a careful editor does. */
    public App write(String name, String text) {
        try {
            Path file = folder.resolve(name);
            Files.createDirectories(file.getParent());
            Path saved = Files.writeString(Files.createTempFile(folder, "save", ".tmp"), text);
            Files.move(saved, file, StandardCopyOption.ATOMIC_MOVE);
            return this;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Path file(String name) {
        return folder.resolve(name);
    }

    public ReloadResult reload(String yaml) {
        return yaml(yaml).config().reload();
    }

    public ReloadResult apply(String yaml) {
        ReloadResult result = reload(yaml);
        assertThat(result.outcome()).as(result.toString()).isEqualTo(ReloadResult.Outcome.APPLIED);
        return result;
    }

    /** Applies a change of which nobody keeps the old value. */
    public ReloadResult applyFully(String yaml) {
        ReloadResult result = apply(yaml);
        assertThat(result.warnings()).as(result.toString()).isEmpty();
        assertThat(result.restartRequired()).as(result.toString()).isEmpty();
        return result;
    }

    /** Returns what the rejection says. */
    public String reject(String yaml) {
        ReloadResult result = reload(yaml);
        assertThat(result.outcome()).as(result.toString()).isEqualTo(ReloadResult.Outcome.REJECTED);
        return result.toString();
    }

    public ConfigurableApplicationContext context() {
        return context;
    }

    public RcuConfig config() {
        return bean(RcuConfig.class);
    }

    public <T> T bean(Class<T> beanType) {
        return context.getBean(beanType);
    }

    public String property(String key) {
        return context.getEnvironment().getProperty(key);
    }

    /** Waits until every replaced generation has been closed. */
    public void awaitDrained() {
        Generations generations = bean(Generations.class);
        eventually(() -> assertThat(
                        generations.draining() + generations.domain().stats().pendingCallbacks())
                .isZero());
    }

    /** Waits until no section is open either. */
    public void awaitIdle() {
        awaitDrained();
        eventually(() -> assertThat(bean(Generations.class).domain().stats().activeReaders())
                .isZero());
    }

    public List<String> closed() {
        return bean(Journal.class).entries("close");
    }

    public int port() {
        return Integer.parseInt(property("local.server.port"));
    }

    public static void eventually(ThrowingRunnable assertion) {
        await().atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(5))
                .untilAsserted(assertion);
    }

    /** Watches for something that must not happen. A slow machine can only make it pass. */
    public static void forAWhile(ThrowingRunnable assertion) {
        await().during(Duration.ofMillis(150))
                .pollInterval(Duration.ofMillis(5))
                .failFast(assertion)
                .until(() -> true);
    }

    public CompletableFuture<Reply> getLater(String path) {
        return send(request(path).build());
    }

    public Reply get(String path) {
        return getLater(path).join();
    }

    public Reply post(String path, String json) {
        return post(path, json, "application/json");
    }

    public Reply post(String path, String body, String contentType) {
        HttpRequest.Builder request = request(path).POST(HttpRequest.BodyPublishers.ofString(body));
        return send((body.isEmpty() ? request : request.header("Content-Type", contentType)).build())
                .join();
    }

    private HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port() + path));
    }

    private static CompletableFuture<Reply> send(HttpRequest request) {
        return HTTP.sendAsync(request, HttpResponse.BodyHandlers.ofString())
                .thenApply(response -> new Reply(response.statusCode(), response.body()));
    }

    @Override
    public void close() {
        if (context != null) {
            context.close();
            rootLogger().detachAppender(log);
        }
    }

    public record Reply(int status, String body) {
        public JsonNode json() {
            return JsonMapper.shared().readTree(body);
        }

        public String at(String pointer) {
            return json().requiredAt(pointer).asString();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @EnableConfigurationProperties
    @ImportAutoConfiguration({
        RcuAutoConfiguration.class,
        PropertyPlaceholderAutoConfiguration.class,
        AopAutoConfiguration.class
    })
    public static class Minimal {}

    @Configuration(proxyBeanMethods = false)
    @EnableAutoConfiguration
    static class Everything {}
}
