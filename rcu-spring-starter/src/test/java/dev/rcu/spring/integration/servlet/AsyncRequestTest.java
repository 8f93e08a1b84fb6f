package dev.rcu.spring.integration.servlet;

import static dev.rcu.spring.App.eventually;
import static dev.rcu.spring.App.forAWhile;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rcu.spring.App;
import dev.rcu.spring.FluxGuards;
import dev.rcu.spring.Gate;
import dev.rcu.spring.MvcGuards;
import dev.rcu.spring.Server;
import dev.rcu.spring.Shop;
import dev.rcu.spring.Work;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** A request keeps its generation wherever it goes, on each server, beside Spring Security. */
@ParameterizedClass
@EnumSource(names = {"TOMCAT", "JETTY", "NETTY"})
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class AsyncRequestTest {

    private final Gate gate = new Gate();

    @Parameter
    private Server server;

    private App app;
    private Work work;
    private int version;

    @BeforeParameterizedClassInvocation
    void start(Server started, @TempDir Path folder) {
        version = 1;
        boolean reactive = started == Server.NETTY;
        app = new App(folder)
                .web(started)
                .with("security")
                .arguments("--spring.task.execution.pool.core-size=16")
                .yaml(config(version))
                .start(
                        Shop.class,
                        Work.class,
                        reactive ? FluxPages.class : MvcPages.class,
                        reactive ? FluxGuards.class : MvcGuards.class);
        work = app.bean(Work.class);
    }

    @AfterParameterizedClassInvocation
    void stop() {
        app.close();
    }

    @BeforeEach
    void holdRequests() {
        work.pause = gate::pass;
        work.seen.clear();
    }

    private static String config(int version) {
        return Shop.config(version, "v" + version, "v" + version);
    }

    private static String description(int version) {
        return "%d v%1$d! v%1$d v%1$d".formatted(version);
    }

    private List<String> asyncPaths() {
        return server == Server.NETTY
                ? List.of("/mono", "/stream", "/future", "/fail")
                : List.of("/callable", "/own-executor", "/deferred", "/future", "/stream", "/mono", "/fail");
    }

    /** Returns the version that the request began on. */
    private int reloadUnderHeldWork() {
        gate.awaitArrival();
        app.apply(config(++version));
        return version - 1;
    }

    @Test
    void itKeepsItsGenerationOnEveryPath() {
        for (String path : asyncPaths()) {
            CompletableFuture<App.Reply> reply = app.getLater(path);
            int old = reloadUnderHeldWork();
            forAWhile(() -> assertThat(app.closed()).doesNotContain("close v" + old));

            gate.release();

            assertThat(reply.join().body()).as(path).isEqualTo(description(old));
            app.awaitIdle();
            assertThat(app.closed()).containsOnlyOnce("close v" + old);
        }
    }

    @Test
    void workThatOutlivesItsRequestKeepsItsResourcesOpen() {
        assertThat(app.get("/forget").status()).isEqualTo(200);
        int old = reloadUnderHeldWork();
        forAWhile(() -> assertThat(app.closed()).doesNotContain("close v" + old));

        gate.release();

        app.awaitIdle();
        assertThat(work.seen).containsExactly(description(old));
    }

    @Test
    void aTimeoutARefusalAndAnUnknownPathEndTheSection() {
        assertThat(app.get("/timeout").status()).isEqualTo(503);
        assertThat(app.get("/secret").status()).isIn(401, 403);
        assertThat(app.get("/unknown").status()).isEqualTo(404);

        app.awaitIdle();
    }

    @Test
    void anEndlessRequestThatUnpinsHoldsNothingUp() {
        for (String path : server == Server.NETTY ? List.of("/events") : List.of("/events", "/poll")) {
            CompletableFuture<App.Reply> reply = app.getLater(path);
            reloadUnderHeldWork();

            app.awaitIdle();
            gate.release();

            assertThat(reply.join().body()).contains(description(version));
        }
    }

    @Test
    void eachWebSocketMessageSeesTheNewestGeneration() {
        work.pause = () -> {};
        BlockingQueue<String> answers = new LinkedBlockingQueue<>();
        WebSocket socket = HttpClient.newHttpClient()
                .newWebSocketBuilder()
                .buildAsync(URI.create("ws://127.0.0.1:" + app.port() + "/socket"), new WebSocket.Listener() {
                    @Override
                    public CompletionStage<?> onText(WebSocket from, CharSequence text, boolean last) {
                        answers.add(text.toString());
                        from.request(1);
                        return null;
                    }
                })
                .join();

        app.apply(config(++version));
        app.awaitIdle();
        socket.sendText("now?", true).join();

        eventually(() -> assertThat(answers).containsExactly(description(version)));
        socket.abort();
    }

    @Test
    void theEndpointsWorkAndADryRunSentAsAFormIsRefused() {
        assertThat(app.post("/actuator/rcureload", "{\"dryRun\": true}").at("/dryRun"))
                .isEqualTo("true");
        app.yaml(config(++version));

        assertThat(app.post("/actuator/rcureload", "dryRun=true", "application/x-www-form-urlencoded")
                        .status())
                .isEqualTo(415);
        assertThat(app.post("/actuator/rcureload", "").at("/outcome")).isEqualTo("APPLIED");
        assertThat(app.get("/actuator/health").at("/components/rcu/status")).isEqualTo("UP");
    }

    @Test
    @Tag("slow")
    void aSoakOfDisconnectsTimeoutsAndReloadsLeavesNothingOpen() {
        work.pause = () -> LockSupport.parkNanos(ThreadLocalRandom.current().nextInt(3_000_000));
        int first = version;
        List<String> paths = new ArrayList<>(asyncPaths());
        paths.addAll(List.of("/timeout", "/forget", "/secret"));
        Queue<String> bodies = new ConcurrentLinkedQueue<>();
        CompletableFuture<?>[] clients = IntStream.range(0, 6)
                .mapToObj(seed -> CompletableFuture.runAsync(
                        () -> visit(paths, new Random(seed), bodies), task -> new Thread(task).start()))
                .toArray(CompletableFuture<?>[]::new);

        while (!CompletableFuture.allOf(clients).isDone() || version < first + 10) {
            int answered = bodies.size();
            app.apply(config(++version));
            eventually(() -> assertThat(bodies.size() > answered + 3
                            || CompletableFuture.allOf(clients).isDone())
                    .isTrue());
        }
        CompletableFuture.allOf(clients).join();

        app.awaitIdle();
        assertThat(bodies).hasSizeGreaterThan(100).allMatch(body -> body.matches("(\\d+) v\\1! v\\1 v\\1"));
        assertThat(work.seen).noneMatch(seen -> seen.contains("closed"));
        assertThat(app.closed()).doesNotHaveDuplicates().hasSize(version - 1);
    }

    private void visit(List<String> paths, Random random, Queue<String> bodies) {
        for (int request = 0; request < Integer.getInteger("soak.requests", 80); request++) {
            String path = paths.get(random.nextInt(paths.size()));
            if (random.nextInt(3) == 0) {
                hangUp(server == Server.NETTY && random.nextBoolean() ? "/never" : path, random);
            } else if (asyncPaths().contains(path)) {
                bodies.add(answerTo(path));
            } else {
                answerTo(path);
            }
        }
    }

    /** Gives up before the test does, so that a failure names the path. */
    @CanIgnoreReturnValue
    private String answerTo(String path) {
        CompletableFuture<App.Reply> reply = app.getLater(path);
        assertThat(reply).as(path).succeedsWithin(App.PATIENCE.minusSeconds(2));
        return reply.join().body();
    }

    private void hangUp(String path, Random random) {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), app.port())) {
            socket.setSoLinger(random.nextBoolean(), 0);
            socket.getOutputStream()
                    .write(("GET " + path + " HTTP/1.1\r\nHost: localhost\r\n\r\n")
                            .getBytes(StandardCharsets.US_ASCII));
            LockSupport.parkNanos(random.nextInt(4_000_000));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
