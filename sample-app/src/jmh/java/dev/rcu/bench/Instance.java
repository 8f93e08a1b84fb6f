package dev.rcu.bench;

import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.util.Assert;
import org.springframework.util.FileSystemUtils;

/** One build of the {@link Service}, running in a JVM of its own on loopback. */
final class Instance implements AutoCloseable {

    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final Pattern PORT = Pattern.compile("started on port (\\d+)");
    private static final Pattern UPTIME = Pattern.compile("process running for ([\\d.]+)");

    enum Build {
        PLAIN("resilience4j|spring-cloud|rcu-|context-propagation", ""),
        RCU("resilience4j|spring-cloud", "rcureload"),
        REFRESH("resilience4j|rcu-|context-propagation", "refresh");

        private final Pattern without;
        private final String endpoint;

        Build(String without, String endpoint) {
            this.without = Pattern.compile(without + "|jmh|junit|selenium|prometheus|sample-app/target/bench/classes");
            this.endpoint = endpoint;
        }
    }

    final double startSeconds;

    private final Build build;
    private final Path folder = Files.createTempDirectory("service");
    private final Process process;
    private final String address;
    private int margin;
    private int pool;
    private String steps = "";

    Instance(Build build) throws IOException {
        this.build = build;
        save();
        Path log = folder.resolve("log.txt");
        process = new ProcessBuilder(command())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            await().atMost(Duration.ofMinutes(1))
                    .pollInterval(Duration.ofMillis(250))
                    .until(() -> !process.isAlive()
                            || UPTIME.matcher(Files.readString(log)).find());
            startSeconds =
                    Double.parseDouble(Load.find(UPTIME, Files.readString(log)).group(1));
            address =
                    "http://127.0.0.1:" + Load.find(PORT, Files.readString(log)).group(1);
        } catch (RuntimeException e) {
            process.destroyForcibly();
            throw e;
        }
    }

    private List<String> command() {
        String classPath = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> !build.without
                        .matcher(entry.replaceFirst(".*/(?=[^/]+/target/|[^/]+\\.jar$)", ""))
                        .find())
                .collect(Collectors.joining(File.pathSeparator));
        return List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xms512m",
                "-Xmx512m",
                "-cp",
                classPath,
                Service.class.getName(),
                "--spring.config.location=" + folder.toUri(),
                "--server.port=0",
                "--server.address=127.0.0.1",
                "--server.tomcat.max-keep-alive-requests=-1",
                "--management.endpoints.web.exposure.include=health,rcu,rcureload,rcurollout,refresh",
                "--rcu.protect=dataSource");
    }

    private void save() throws IOException {
        Path saved = Files.writeString(
                folder.resolve("saved"), """
                pricing.margin: %d
                spring.datasource:
                  url: %s
                  hikari: {maximum-pool-size: 4, pool-name: pool-%d}
                """.formatted(margin, System.getProperty("bench.jdbc"), pool) + steps);
        Files.move(saved, folder.resolve("application.yml"), StandardCopyOption.ATOMIC_MOVE);
    }

    /** Changes the margin, and perhaps the pool. Returns the milliseconds until the endpoint has answered. */
    double reload(boolean replacePool) throws IOException, InterruptedException {
        margin++;
        pool += replacePool ? 1 : 0;
        save();
        long start = System.nanoTime();
        String reply = send(HttpRequest.newBuilder(URI.create(address + "/actuator/" + build.endpoint))
                .POST(HttpRequest.BodyPublishers.noBody()));
        double millis = (System.nanoTime() - start) / 1e6;
        Assert.state(reply.contains("pricing.margin"), reply);
        return millis;
    }

    /** Runs wrk while a new margin is on trial with a quarter of the requests, and then promotes that. */
    Load loadOnTrial(int seconds) throws IOException, InterruptedException {
        steps = "rcu.rollout: {steps: 25, step-duration: 1h}";
        reload(false);
        steps = "";
        Load load = load(seconds, false);
        String reply = send(HttpRequest.newBuilder(URI.create(address + "/actuator/rcurollout"))
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString("{\"action\": \"promote\"}")));
        Assert.state(reply.contains("an operator has promoted it"), reply);
        return load;
    }

    /** Returns the milliseconds until it has answered with the last change. */
    double quote() throws IOException, InterruptedException {
        long start = System.nanoTime();
        String reply = send(HttpRequest.newBuilder(URI.create(address + "/quote")));
        Assert.state(reply.equals(String.valueOf(100 + margin)), reply);
        return (System.nanoTime() - start) / 1e6;
    }

    Bursts bursts() throws IOException {
        return new Bursts(URI.create(address).getPort(), String.valueOf(100 + margin));
    }

    private static String send(HttpRequest.Builder request) throws IOException, InterruptedException {
        return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString()).body();
    }

    /** Runs wrk and, if asked, replaces the pool twice a second meanwhile. */
    Load load(int seconds, boolean reloading) throws IOException, InterruptedException {
        Process wrk = new ProcessBuilder("wrk", "-t1", "-c16", "-d" + seconds + "s", "--latency", address + "/quote")
                .redirectErrorStream(true)
                .start();
        long due = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(100);
        while (reloading && !wrk.waitFor(due - System.nanoTime(), TimeUnit.NANOSECONDS)) {
            reload(true);
            due += TimeUnit.MILLISECONDS.toNanos(500);
        }
        return Load.parse(new String(wrk.getInputStream().readAllBytes(), StandardCharsets.UTF_8));
    }

    @Override
    public void close() throws IOException {
        process.destroyForcibly().onExit().join();
        FileSystemUtils.deleteRecursively(folder);
    }
}
