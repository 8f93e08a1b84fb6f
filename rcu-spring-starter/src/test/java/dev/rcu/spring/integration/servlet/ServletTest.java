package dev.rcu.spring.integration.servlet;

import static dev.rcu.spring.App.eventually;
import static dev.rcu.spring.Shop.config;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Gate;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.Server;
import dev.rcu.spring.Shop;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseBody;
import org.springframework.web.bind.annotation.RestController;

class ServletTest extends AppTest {

    private static final String OLD = "1 hello! a hello";
    private static final String NEW = "2 hi! b hi";

    private Server server = Server.TOMCAT;

    private void start(String... arguments) {
        app.web(server)
                .yaml(config(1, "hello", "a"))
                .arguments(arguments)
                .start(Shop.class, Gate.class, Pages.class, FirstFilter.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/held", "/forward", "/throw", "/send-error", "/describe?holdInFilter"})
    void aRequestKeepsItsGenerationToItsVeryEnd(String path) {
        start();
        CompletableFuture<App.Reply> held = app.getLater(path);
        app.bean(Gate.class).awaitArrival();
        app.apply(config(2, "hi", "b"));
        assertThat(app.get("/describe").body()).isEqualTo(NEW);

        app.bean(Gate.class).release();

        assertThat(held.join().body()).isEqualTo(OLD);
        app.awaitDrained();
        assertThat(app.bean(Journal.class).entries("close")).containsExactly("close a");
        app.awaitIdle();
    }

    @ParameterizedTest
    @ValueSource(strings = {"/forward", "/throw", "/send-error"})
    void soItDoesOnJetty(String path) {
        server = Server.JETTY;

        aRequestKeepsItsGenerationToItsVeryEnd(path);
    }

    @Test
    void aHeldRequestShowsInStallsAndHealthUntilItEnds() {
        start("--rcu.stall.timeout=50ms");
        CompletableFuture<App.Reply> held = app.getLater("/held;jsessionid=secret?token=secret");
        app.bean(Gate.class).awaitArrival();
        app.yaml(config(2, "hi", "b"));
        assertThat(app.post("/actuator/rcureload", "").at("/outcome")).isEqualTo("APPLIED");

        eventually(() -> assertThat(app.get("/actuator/rcustalls")
                        .json()
                        .at("/current/0/holdoutCount")
                        .asInt(0))
                .isOne());
        App.Reply stalls = app.get("/actuator/rcustalls");
        assertThat(stalls.at("/current/0/holdouts/0/description")).isEqualTo("GET /held");
        assertThat(stalls.at("/current/0/holdouts/0/thread")).startsWith("http-nio-");
        assertThat(stalls.at("/current/0/pendingCallbacks")).isEqualTo("1");
        assertThat(stalls.body()).contains("Gate.pass").doesNotContain("secret");
        App.Reply health = app.get("/actuator/health");
        assertThat(health.status()).isEqualTo(200);
        assertThat(health.at("/status")).isEqualTo("UP");
        assertThat(health.at("/components/rcu/status")).isEqualTo("STALLED");
        assertThat(app.get("/actuator/rcu").at("/domains/0/callbacks/segments/wait"))
                .isEqualTo("1");
        assertThat(app.get("/actuator/rcu").at("/generations/0/readers")).isEqualTo("1");
        assertThat(app.get("/describe").body()).isEqualTo(NEW);
        assertThat(app.bean(Journal.class).entries("close")).isEmpty();

        app.bean(Gate.class).release();
        assertThat(held.join().body()).isEqualTo(OLD);
        app.awaitDrained();
        assertThat(app.get("/actuator/health").at("/components/rcu/status")).isEqualTo("UP");
        assertThat(app.get("/actuator/rcustalls").json().get("current")).isEmpty();
        assertThat(app.get("/actuator/rcustalls").body()).contains("GET /held");
    }

    @Test
    void aControllerCanItselfBeProtected() {
        app.web().yaml("greeting: hello").start(Greeting.class);
        app.apply("greeting: hi");

        assertThat(app.get("/greet?name=you").body()).isEqualTo("hi you");
    }

    @RcuProtected
    @RestController
    static class Greeting {
        @Value("${greeting}")
        private String greeting;

        @GetMapping("/greet")
        String greet(@RequestParam String name) {
            return greeting + " " + name;
        }
    }

    @Test
    @Tag("jdk25")
    void aRequestOnAVirtualThreadKeepsItsGenerationToo() {
        app.arguments("--spring.threads.virtual.enabled=true");
        aRequestKeepsItsGenerationToItsVeryEnd("/throw");
        assertThat(app.get("/thread").body()).startsWith("VirtualThread");
    }

    @Controller
    record Pages(Shop.Checkout checkout, Gate gate) {

        @GetMapping({"/describe", "/error"})
        @ResponseBody
        String describe() {
            return checkout.describe();
        }

        @GetMapping("/held")
        @ResponseBody
        String held() {
            gate.pass();
            return describe();
        }

        @GetMapping("/forward")
        String forward() {
            gate.pass();
            return "forward:/describe";
        }

        @GetMapping("/throw")
        void fail() {
            gate.pass();
            throw new IllegalStateException("for the error page");
        }

        @GetMapping("/send-error")
        void sendError(HttpServletResponse response) throws IOException {
            gate.pass();
            response.sendError(418);
        }

        @GetMapping("/thread")
        @ResponseBody
        String thread() {
            return Thread.currentThread().toString();
        }
    }

    @Order(Ordered.HIGHEST_PRECEDENCE)
    record FirstFilter(Gate gate) implements Filter {
        @Override
        public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
                throws IOException, ServletException {
            if (request.getParameter("holdInFilter") != null) {
                gate.pass();
            }
            chain.doFilter(request, response);
        }
    }
}
