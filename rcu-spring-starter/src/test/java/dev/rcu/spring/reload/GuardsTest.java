package dev.rcu.spring.reload;

import static dev.rcu.spring.Shop.config;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rcu.ReadSection;
import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuCheck;
import dev.rcu.spring.RcuHandover;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.Shop;
import dev.rcu.spring.publish.Generations;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.search.Search;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.Assert;

class GuardsTest extends AppTest {

    @Test
    void aBuildThatHangsIsTimedOutBlocksNoOtherAndIsClosedWhenItReturns() {
        app.yaml("host: a").arguments("--rcu.reload.timeout=2s").start(Journal.class, Hanging.class);
        Journal journal = app.bean(Journal.class);

        assertThat(app.reload("host: hang").toString())
                .contains("rejected", "timed out", "while building the new instances, in bean 'link'");
        app.apply("host: b");
        app.awaitDrained();
        app.bean(Hanging.class).release.complete(null);

        App.eventually(() -> assertThat(journal.entries())
                .containsExactly("open a", "open b", "close a", "open hang", "close hang"));
        assertThat(app.bean(Shop.Link.class).host()).isEqualTo("b");
    }

    @Test
    void tooManyDrainingGenerationsRefuseAReloadUntilTheyHaveClosed() {
        app.yaml(config(1, "hi", "a")).arguments("--rcu.reload.max-draining=2").start(Shop.class);
        try (ReadSection stuck = app.config().read()) {
            app.reload(config(0, "hi", "a"));
            app.yaml(config(9, "hi", "a")).config().check();
            app.apply(config(2, "hi", "a"));
            ReadSection alsoStuck = app.bean(Generations.class).views().readNewest(() -> "second reader");
            app.apply(config(3, "hi", "a"));

            assertThat(app.reload(config(4, "hi", "b")).toString()).contains("rejected", "rcu.reload.max-draining");
            assertThat(app.bean(Journal.class).entries()).containsExactly("open a");
            alsoStuck.close();
        }
        app.awaitDrained();
        app.apply(config(4, "hi", "b"));
    }

    @Test
    void theyHaveTheUsualMetersAndStayOutOfTheApplicationsRegistriesAndHealth() {
        app.web().arguments("--management.health.circuitbreakers.enabled=true").start();
        MeterRegistry meters = app.bean(MeterRegistry.class);

        assertThat(Search.in(meters).tag("name", "rcu-reload").meters().stream()
                        .map(meter -> meter.getId().getName().split("\\.", -1)[1]))
                .contains("circuitbreaker", "retry", "ratelimiter", "bulkhead", "timelimiter");
        assertThat(app.bean(CircuitBreakerRegistry.class).getAllCircuitBreakers())
                .isEmpty();
        assertThat(app.get("/actuator/health").body()).doesNotContain("rcu-reload");
    }

    @Test
    void aCheckAcrossBeansRejectsAGenerationAndAlsoTheFirst() {
        app.yaml(config(1, "a", "a")).start(Shop.class, Matching.class);

        assertThat(app.reload(config(1, "a", "b")).toString())
                .contains("rejected", "link.host", "greetingMatchesHost", "must match");
        assertThat(app.bean(Journal.class).entries()).containsExactly("open a", "open b", "close b");
        app.apply(config(1, "c", "c"));

        assertThatThrownBy(() -> new App(app.file("")).yaml(config(1, "a", "b")).start(Shop.class, Matching.class))
                .hasMessageContaining("greetingMatchesHost");
    }

    @Test
    void stateIsHandedOverToTheBeansOfOneType() {
        app.yaml(config(1, "a", "a")).start(Shop.class, Counter.class, Carrying.class);
        Counter counter = app.bean(Counter.class);
        counter.next();
        app.apply(config(2, "b", "b"));

        assertThat(counter.next()).isEqualTo("b 2");
    }

    @Configuration(proxyBeanMethods = false)
    static class Hanging {
        final CompletableFuture<Void> release = new CompletableFuture<>();

        @Bean
        @RcuProtected
        Shop.Link link(@Value("${host}") String host, Journal journal) {
            if (host.equals("hang")) {
                release.join();
            }
            return new Shop.Link(host, journal);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Matching {
        @Bean
        RcuCheck greetingMatchesHost(Shop.Greeter greeter, Shop.Link link) {
            return () -> Assert.isTrue(greeter.greet().startsWith(link.host()), "greeting and host must match");
        }
    }

    @RcuProtected
    static class Counter {
        @Value("${greeting}")
        String label;

        AtomicInteger count = new AtomicInteger();

        String next() {
            return label + " " + count.incrementAndGet();
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Carrying {
        @Bean
        RcuHandover<Counter> keepCounting() {
            return (previous, next) -> next.count = previous.count;
        }
    }
}
