package dev.rcu.spring.rollout;

import static dev.rcu.spring.App.eventually;
import static dev.rcu.spring.rollout.Pages.STEPS;
import static dev.rcu.spring.rollout.Pages.awaitState;
import static dev.rcu.spring.rollout.Pages.rollouts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuFailureRule;
import dev.rcu.spring.Server;
import dev.rcu.spring.Traffic;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.reload.Rollout.State;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** Trials over real HTTP. */
class TrafficTest extends AppTest {

    private static final String QUIET = "--logging.level.org=off";

    private void start(Server server, String... arguments) {
        app.web(server).yaml("size: 10").arguments(QUIET).arguments(arguments).start(Pages.class);
    }

    private long failuresUntilTheVerdict(String path) {
        return Stream.generate(() -> app.get(path))
                .limit(5000)
                .takeWhile(reply -> rollouts(app).isOnTrial() || reply.status() != 200)
                .filter(reply -> reply.status() != 200)
                .count();
    }

    @ParameterizedTest
    @EnumSource(names = {"TOMCAT", "JETTY", "NETTY"})
    void aChangeThatFailsEveryRequestLosesAFewAndIsClosed(Server server) {
        start(server, STEPS);

        for (String path : List.of("/pages", "/later")) {
            App.Reply begun = app.yaml("size: 0").post("/actuator/rcureload", "");
            assertThat(List.of(begun.at("/outcome"), begun.at("/trial"), begun.at("/generation")))
                    .containsExactly("APPLIED", "true", "1");

            assertThat(failuresUntilTheVerdict(path)).isBetween(1L, 5L);
            App.Reply overview = app.get("/actuator/rcu");
            assertThat(overview.at("/rollout/state")).isEqualTo("ROLLED_BACK");
            assertThat(overview.at("/rollout/cause")).contains("the candidate failed");
            assertThat(overview.at("/rollout/live/failures")).isEqualTo("0");
        }

        app.awaitIdle();
        assertThat(app.closed()).containsExactly("close 0", "close 0");
        assertThat(app.get("/pages").body()).isEqualTo("10 10");
    }

    @ParameterizedTest
    @EnumSource(names = {"TOMCAT", "NETTY"})
    @Tag("slow")
    void aClientStaysOnItsSideAndOnTheCandidateAsTheShareGrows(Server server) {
        start(
                server,
                "--rcu.rollout.steps=20,60",
                "--rcu.rollout.step-duration=2s",
                "--rcu.rollout.min-requests=1000000",
                "--rcu.rollout.sticky-header=X-User",
                "--rcu.rollout.sticky-cookie=user");
        app.apply("size: 20");

        Set<Integer> early = onCandidate(user -> app.get("/pages", "X-User", "u" + user));
        eventually(() -> assertThat(rollouts(app).last().share()).isEqualTo(60));
        Set<Integer> late = onCandidate(user -> app.get("/pages", "X-User", "u" + user));

        assertThat(late).containsAll(early).hasSizeBetween(24, 48);
        assertThat(onCandidate(user -> app.get("/pages", "Cookie", "a=b; user=u" + user)))
                .isEqualTo(late);
    }

    private static Set<Integer> onCandidate(IntFunction<App.Reply> request) {
        return IntStream.range(0, 60)
                .filter(user -> request.apply(user).body().equals("20 20"))
                .boxed()
                .collect(Collectors.toSet());
    }

    @Test
    void probesAndExcludedPathsStayOnTheLiveSideAndAreNotCounted() {
        start(Server.TOMCAT, "--rcu.rollout.steps=100", "--rcu.rollout.excluded-paths=/lat*");
        app.apply("size: 20");

        assertThat(app.get("/later").body()).isEqualTo("10");
        assertThat(app.get("/pages", "User-Agent", "kube-probe/1.33").body()).isEqualTo("10 10");
        assertThat(app.get("/actuator/health").status()).isEqualTo(200);
        assertThat(app.get("/pages").body()).isEqualTo("20 20");

        eventually(() -> assertThat(rollouts(app).last().candidate().requests()).isOne());
        assertThat(rollouts(app).last().live().requests()).isZero();
    }

    @Test
    void anActuatorOnAnotherPortLeavesItsPathsToTheTrial() {
        start(
                Server.TOMCAT,
                "--rcu.rollout.steps=100",
                "--management.server.port=-1",
                "--management.endpoints.web.base-path=/pages");
        app.apply("size: 20");

        assertThat(app.get("/pages").body()).isEqualTo("20 20");
    }

    @Test
    void theApplicationSaysWhatIsAFailure() {
        app.web().yaml("size: 10").arguments(STEPS).start(Pages.class, Refusals.class);

        app.apply("size: 1");

        assertThat(failuresUntilTheVerdict("/guarded")).isBetween(1L, 5L);
        awaitState(app, State.ROLLED_BACK);
        assertThat(app.log()).containsOnlyOnce("An RcuFailureRule threw").doesNotContain("secret");
    }

    @Test
    @Tag("slow")
    void requestsThatHangUntilTheirClientsLeaveConvictTheCandidate() throws IOException {
        app.web(Server.NETTY)
                .yaml("size: 10")
                .arguments("--rcu.rollout.steps=25")
                .start(Pages.class, Stuck.class);
        app.apply("size: 20");

        for (int request = 0; request < 1000 && rollouts(app).isOnTrial(); request++) {
            int before = app.bean(Journal.class).entries().size();
            try (Socket socket = send("/stuck")) {
                eventually(() -> assertThat(app.bean(Journal.class).entries()).hasSizeGreaterThan(before));
                if (app.bean(Journal.class).entries().get(before).equals("answering")) {
                    socket.getInputStream().readAllBytes();
                }
            }
        }

        assertThat(rollouts(app).last().cause()).contains("hang");
        app.awaitIdle();
    }

    private Socket send(String path) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), app.port());
        socket.getOutputStream()
                .write(("GET " + path + " HTTP/1.1\r\nHost: shop\r\nConnection: close\r\n\r\n")
                        .getBytes(StandardCharsets.US_ASCII));
        return socket;
    }

    /** The judge is allowed one false alarm in a few hundred trials, so this fails by chance once in 100,000 runs. */
    @Tag("slow")
    @Test
    void anOutageOfBothSidesIsNotBlamedOnTheChange() {
        start(Server.TOMCAT, "--rcu.rollout.steps=5", "--rcu.rollout.step-duration=1h");

        int rolledBack = 0;
        for (int size = 11; size < 16; size++) {
            app.apply("size: " + size);
            IntStream.range(0, 600).forEach(request -> app.get("/flaky"));
            rolledBack += rollouts(app).isOnTrial() ? 0 : 1;
        }

        assertThat(rolledBack).isLessThan(3);
        assertThat(rollouts(app).last().live().failures()).isPositive();
    }

    @Tag("slow")
    @ParameterizedTest
    @EnumSource(names = {"TOMCAT", "NETTY"})
    void overlappingChangesVerdictsAndDisconnectsLeaveOneGenerationAndCloseEachInstanceOnce(Server server)
            throws IOException {
        start(server, "--rcu.rollout.steps=30,60", "--rcu.rollout.step-duration=20ms");
        Random random = new Random(1);
        Traffic traffic = new Traffic(app, "/pages", 4);
        List<App.Reply> replies;
        try {
            for (int round = 0; round < 80; round++) {
                app.reload("size: " + (random.nextInt(4) == 0 ? random.nextInt(2) - 1 : 11 + round));
                send("/later?millis=" + random.nextInt(50)).close();
                traffic.awaitMore(random.nextInt(30));
                switch (random.nextInt(4)) {
                    case 0 -> rollouts(app).promote();
                    case 1 -> rollouts(app).rollBack();
                    default -> {}
                }
            }
        } finally {
            replies = traffic.stop();
        }
        eventually(() -> assertThat(rollouts(app).isOnTrial()).isFalse());
        app.awaitIdle();

        assertThat(replies)
                .allMatch(reply -> reply.status() == 500 || reply.body().matches("(\\d+) \\1"));
        assertThat(app.bean(Generations.class).open()).hasSize(1);
        assertThat(Stream.of(State.PROMOTED, State.ROLLED_BACK))
                .allMatch(state -> rollouts(app).count(state) > 5);
        Journal journal = app.bean(Journal.class);
        app.close();
        assertThat(journal.entries("used")).isEmpty();
        assertThat(journal.entries("close").stream().map(entry -> entry.replace("close", "open")))
                .containsExactlyInAnyOrderElementsOf(journal.entries("open"));
    }

    @Configuration(proxyBeanMethods = false)
    static class Refusals {
        @Bean
        RcuFailureRule careless() {
            return reply -> {
                throw new IllegalStateException("secret");
            };
        }

        @Bean
        RcuFailureRule refusals() {
            return reply -> reply.status() >= 500 || reply.status() == 401;
        }
    }

    @RestController
    record Stuck(Pages.Pager pager, Journal journal) {
        @GetMapping("/stuck")
        Mono<String> stuck() {
            boolean answers = pager.size() == 10;
            journal.add(answers ? "answering" : "stuck");
            return answers ? Mono.just("done") : Mono.never();
        }
    }
}
