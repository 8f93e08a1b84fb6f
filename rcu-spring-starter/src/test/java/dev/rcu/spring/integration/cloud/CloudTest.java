package dev.rcu.spring.integration.cloud;

import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.ReadSection;
import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.RcuReloadEvent;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.Shop;
import dev.rcu.spring.reload.Reloader;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.annotation.PreDestroy;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.DoubleSupplier;
import java.util.function.IntSupplier;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.cloud.context.config.annotation.RefreshScope;
import org.springframework.cloud.context.refresh.ContextRefresher;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import tools.jackson.databind.JsonNode;

/** Beside Spring Cloud, on files and on a real Config Server. */
@Tag("libraries")
class CloudTest extends AppTest {

    private void startOnFiles() {
        app.web()
                .with("cloud")
                .yaml(config(1, "hello", "a"))
                .start(Shop.class, Refreshed.class, Rebound.class, Endpoint.class);
    }

    private static String config(Object margin, String greeting, String host) {
        return Shop.config(margin, greeting, host) + "routing.zones: [" + host + "]";
    }

    @Test
    void aRefreshReloadsAndThenRefreshesTheBeansThatAreNotProtected() {
        startOnFiles();
        Endpoint before = app.bean(Endpoint.class).itself().get(0);
        app.yaml(config(2, "hi", "b"));

        App.Reply refresh = app.post("/actuator/refresh", "");

        assertThat(refresh.status()).isEqualTo(200);
        assertThat(refresh.json()).extracting(JsonNode::asString).contains("greeting", "link.host");
        assertThat(app.bean(Shop.Checkout.class).describe()).isEqualTo("2 hi! b hi");
        assertThat(app.bean(Refreshed.class).greeting()).isEqualTo("hi");
        assertThat(app.bean(Rebound.class).host).isEqualTo("b");
        assertThat(before.host).isEqualTo("a");
    }

    @Test
    void aProtectedBeanFollowsTheRefreshScopedOneThatItIsBuiltFrom() {
        app.everything().with("cloud").yaml("greeting: a").start(Refreshed.class, Quoting.class);
        List<ReloadResult> results = new CopyOnWriteArrayList<>();
        app.bean(Reloader.class).onResult(results::add);

        app.yaml("greeting: b").bean(ContextRefresher.class).refresh();
        assertThat(app.bean(Quoting.class).quote()).isEqualTo("b");
        app.apply("greeting: c");

        assertThat(app.bean(Quoting.class).quote()).isEqualTo("c");
        assertThat(results.get(0).restartRequired()).isEmpty();
        assertThat(results.get(1).warnings()).singleElement().asString().contains("at the next refresh");
    }

    @Test
    void propertiesThatAProtectedBeanHasACopyOfAreStillReboundForTheOthers() {
        app.everything().with("cloud").yaml("limits.most: 1").start(OneAtATime.class);
        assertThat(app.bean(IntSupplier.class).getAsInt()).isEqualTo(1);

        app.yaml("limits.most: 2").bean(ContextRefresher.class).refresh();

        assertThat(app.bean(IntSupplier.class).getAsInt()).isEqualTo(2);
        assertThat(app.bean(LongSupplier.class).getAsLong()).isEqualTo(2);
        assertThat(app.bean(Reloader.class).last().result().restartRequired()).isEmpty();
    }

    @Test
    void aRefreshScopedBeanThatUsesAFieldOfItsConfigurationIsNamed() {
        app.everything().with("cloud").yaml("limits.most: 1").start(OneAtATime.class, InAField.class);
        assertThat(app.bean(DoubleSupplier.class).getAsDouble()).isEqualTo(1);

        app.yaml("limits.most: 2").bean(ContextRefresher.class).refresh();

        assertThat(app.bean(Reloader.class).last().result().warnings())
                .singleElement()
                .asString()
                .contains("'field'")
                .doesNotContain("next refresh");
    }

    @ConfigurationProperties("limits")
    static class Most {
        private int most;

        public void setMost(int most) {
            this.most = most;
        }
    }

    @Configuration
    @EnableConfigurationProperties(Most.class)
    static class OneAtATime {
        @Bean
        @RefreshScope
        IntSupplier notYetMoved(Most limits) {
            int most = limits.most;
            return () -> most;
        }

        @Bean
        @RcuProtected
        LongSupplier moved(Most limits) {
            return () -> limits.most;
        }
    }

    @Configuration
    static class InAField {
        @Value("${limits.most}")
        private int most;

        @Bean
        @RefreshScope
        DoubleSupplier field() {
            return () -> most;
        }
    }

    @RcuProtected
    static class Quoting {
        private final String quote;

        Quoting(Refreshed source) {
            quote = source.greeting();
        }

        String quote() {
            return quote;
        }
    }

    @Test
    void springCloudNeverMutatesOrDestroysAProtectedBean() {
        startOnFiles();
        Endpoint endpoint = app.bean(Endpoint.class);

        app.post("/actuator/refresh", "");
        try (ReadSection section = app.config().read()) {
            app.yaml(config(2, "hi", "b")).post("/actuator/refresh", "");

            assertThat(endpoint.getHost()).isEqualTo("a");
            assertThat(app.bean(Journal.class).entries("destroy")).isEmpty();
        }

        app.awaitDrained();
        assertThat(app.bean(Journal.class).entries("destroy")).containsExactly("destroy a");
        assertThat(endpoint.getHost()).isEqualTo("b");
    }

    @Test
    void aRejectedRefreshReachesNoBeanAndNotTheEnvironment() {
        startOnFiles();

        App.Reply refresh = app.yaml(config("lots", "hi", "b")).post("/actuator/refresh", "");

        assertThat(refresh.status()).isEqualTo(422);
        assertThat(refresh.at("/errors/0/key")).isEqualTo("pricing.margin");
        assertThat(app.bean(Shop.Checkout.class).describe()).isEqualTo("1 hello! a hello");
        assertThat(app.bean(Refreshed.class).greeting()).isEqualTo("hello");
        assertThat(app.bean(Rebound.class).host).isEqualTo("a");
        assertThat(app.get("/actuator/health").at("/status")).isEqualTo("UP");
    }

    @Test
    void anOldRequestDoesNotBuildARefreshScopedBeanFromItsOwnGeneration() {
        startOnFiles();

        try (ReadSection old = app.config().read()) {
            app.yaml(config(2, "hi", "b")).post("/actuator/refresh", "");

            assertThat(app.bean(Refreshed.class).greeting()).isEqualTo("hi");
        }
    }

    @Test
    void aRefreshTellsOfWhatEarlierReloadsChanged() {
        startOnFiles();
        app.apply(config(1, "hi", "a"));

        assertThat(app.post("/actuator/refresh", "").body()).isEqualTo("[\"greeting\"]");
        assertThat(app.bean(Refreshed.class).greeting()).isEqualTo("hi");
        assertThat(app.post("/actuator/refresh", "").body()).isEqualTo("[]");
    }

    @Test
    void aListenerMayRefreshAndWaitForAnotherThreadThatDoes() {
        startOnFiles();
        ContextRefresher refresher = app.bean(ContextRefresher.class);
        List<ReloadResult.Outcome> heard = new CopyOnWriteArrayList<>();
        app.context().addApplicationListener(event -> {
            if (event instanceof RcuReloadEvent reload
                    && heard.add(reload.result().outcome())
                    && heard.size() == 1) {
                CompletableFuture.supplyAsync(refresher::refresh, task -> new Thread(task).start())
                        .join();
                refresher.refresh();
            }
        });

        assertThat(CompletableFuture.supplyAsync(() -> app.apply(config(1, "hi", "a"))))
                .succeedsWithin(App.PATIENCE);

        assertThat(heard)
                .containsExactly(
                        ReloadResult.Outcome.APPLIED, ReloadResult.Outcome.UNCHANGED, ReloadResult.Outcome.UNCHANGED);
        assertThat(app.bean(Refreshed.class).greeting()).isEqualTo("hi");
    }

    @Test
    void aRefreshWaitsWithoutHoldingAMonitor() {
        startOnFiles();
        ContextRefresher refresher = app.bean(ContextRefresher.class);
        List<Integer> monitors = new CopyOnWriteArrayList<>();
        app.context().addApplicationListener(event -> {
            long[] self = {Thread.currentThread().getId()};
            monitors.add(ManagementFactory.getThreadMXBean()
                    .getThreadInfo(self, true, false)[0]
                    .getLockedMonitors()
                    .length);
        });

        app.yaml(config(1, "hi", "a"));
        CompletableFuture.supplyAsync(refresher::refresh, task -> new Thread(task).start())
                .join();

        assertThat(monitors).isNotEmpty().containsOnly(0);
    }

    @Test
    void underTheLegacyBootstrapContextItStartsAndARefreshMovesProtectedBeans() {
        app.web()
                .with("cloud")
                .arguments(
                        "--spring.cloud.bootstrap.enabled=true",
                        "--spring.cloud.config.enabled=false",
                        "--spring.cloud.vault.enabled=false",
                        "--spring.cloud.consul.enabled=false")
                .yaml(config(1, "hello", "a"))
                .start(Shop.class, Refreshed.class);

        for (String greeting : List.of("hi", "hey")) {
            assertThat(app.yaml(config(1, greeting, "a"))
                            .post("/actuator/refresh", "")
                            .status())
                    .isEqualTo(200);

            assertThat(app.bean(Shop.Greeter.class).greet()).isEqualTo(greeting + "!");
            assertThat(app.bean(Refreshed.class).greeting()).isEqualTo(greeting);
        }
    }

    @Test
    void aConfigServerImportReloadsLikeAFileAndSurvivesAnOutage(@TempDir Path folder) throws Exception {
        try (ConfigRepository repository = new ConfigRepository(folder)) {
            String first = repository.commit(config(1, "hello", "a"));
            repository.startServer();
            repository
                    .client(app)
                    .with("cloud")
                    .arguments("--rcu.watch.retry-delay=50ms", "--rcu.watch.breaker-pause=200ms")
                    .start(Shop.class, Refreshed.class);
            assertThat(app.get("/actuator/rcu").at("/version")).isEqualTo(first);

            repository.commit(config(-1, "hi", "b"));
            assertThat(app.config().reload().toString()).contains("pricing.margin (configserver:shop.yml, line 2)");

            String second = repository.commit(config(2, "hi", "b"));
            // The refresh-scoped bean has it until the next refresh.
            assertThat(app.config().reload().restartRequired()).containsExactly("greeting");
            assertThat(app.bean(Shop.Checkout.class).describe()).isEqualTo("2 hi! b hi");
            assertThat(app.get("/actuator/health").at("/components/rcu/details/version"))
                    .isEqualTo(second);
            assertThat(app.bean(MeterRegistry.class).get("rcu.source.version").gauges())
                    .extracting(gauge -> gauge.getId().getTag("version"))
                    .containsExactly(second);

            repository.stopServer();
            repository.commit(config(3, "hey", "c"));
            assertThat(app.post("/actuator/refresh", "").body()).contains("REJECTED", "Config Server");
            assertThat(app.bean(Shop.Checkout.class).describe()).isEqualTo("2 hi! b hi");

            repository.startServer();
            eventually(() -> assertThat(app.bean(Refreshed.class).greeting()).isEqualTo("hey"));
            assertThat(app.bean(Shop.Checkout.class).describe()).isEqualTo("3 hey! c hey");
        }
    }

    @RefreshScope
    static class Refreshed {

        @Value("${greeting}")
        private String greeting;

        String greeting() {
            return greeting;
        }
    }

    @ConfigurationProperties("link")
    static class Rebound {

        String host;

        public String getHost() {
            return host;
        }

        public void setHost(String host) {
            this.host = host;
        }
    }

    @RcuProtected
    @ConfigurationProperties("link")
    static class Endpoint {

        @Autowired
        private Journal journal;

        private String host;

        public String getHost() {
            return host;
        }

        public void setHost(String host) {
            this.host = host;
        }

        List<Endpoint> itself() {
            return List.of(this);
        }

        @PreDestroy
        void destroy() {
            journal.add("destroy " + host);
        }
    }
}
