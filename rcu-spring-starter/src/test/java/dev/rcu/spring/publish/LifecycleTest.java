package dev.rcu.spring.publish;

import static dev.rcu.spring.App.PATIENCE;
import static dev.rcu.spring.App.forAWhile;
import static dev.rcu.spring.Shop.config;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rcu.RcuDomain;
import dev.rcu.ReadSection;
import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Bare;
import dev.rcu.spring.ChildJvm;
import dev.rcu.spring.Gate;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.RcuHolder;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.Shop;
import dev.rcu.spring.autoconfigure.RcuAutoConfiguration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.boot.SpringApplicationAotProcessor;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.test.util.ReflectionTestUtils;

class LifecycleTest extends AppTest {

    private static final String ENDLESS_PATIENCE = "--rcu.shutdown.timeout=2m";

    @Test
    void shutdownWaitsForReadersThenClosesEveryGenerationAfterItsUsers() {
        app.yaml(config(1, "hello", "a")).start(Shop.class, LastUser.class);
        Journal journal = app.bean(Journal.class);
        RcuConfig config = app.config();
        CompletableFuture<Void> closed;
        try (ReadSection section = config.read()) {
            app.apply(config(1, "hello", "b"));
            closed = CompletableFuture.runAsync(app::close);
            App.eventually(() -> assertThat(config.check().toString()).contains("shutting down"));
            forAWhile(() -> assertThat(journal.entries("close")).isEmpty());
        }
        assertThat(closed).succeedsWithin(PATIENCE);
        assertThat(journal.entries()).endsWith("close a", "last use of b", "close b");
    }

    @Test
    void shutdownWaitsForAReaderOfTheOnlyGeneration() {
        app.yaml(config(1, "hello", "a")).start(Shop.class);
        Journal journal = app.bean(Journal.class);
        RcuConfig config = app.config();
        try (ReadSection section = config.read()) {
            new Thread(app::close).start();
            App.eventually(() -> assertThat(config.check().toString()).contains("shutting down"));
            forAWhile(() -> assertThat(journal.entries("close")).isEmpty());
        }
        App.eventually(() -> assertThat(journal.entries("close")).containsExactly("close a"));
    }

    @Test
    void shutdownGivesUpOnAStuckReaderAndStillClosesEachInstanceOnce() {
        app.yaml(config(1, "hello", "a"))
                .arguments("--rcu.shutdown.timeout=50ms")
                .start(Shop.class);
        Journal journal = app.bean(Journal.class);
        RcuDomain domain = app.bean(Generations.class).domain();
        try (ReadSection section = app.config().read()) {
            app.apply(config(1, "hello", "b"));
            assertThat(CompletableFuture.runAsync(app::close)).succeedsWithin(PATIENCE);
            assertThat(journal.entries("close")).containsExactly("close a", "close b");
        }
        domain.barrier();
        assertThat(journal.entries("close")).hasSize(2);
    }

    @Test
    void aPausedContextReloadsAgainAfterItsRestart() {
        app.yaml(config(1, "hello", "a")).start(Shop.class);
        app.context().stop();
        app.context().start();

        app.apply(config(1, "hello", "b"));
        app.awaitDrained();
        assertThat(app.bean(Journal.class).entries("close")).containsExactly("close a");
    }

    @ParameterizedTest
    @ValueSource(classes = {Gate.class, PausableExecutors.class})
    void aStoppedContextClosesAtOnce(Class<?> executors) {
        app.yaml(config(1, "hello", "a")).arguments(ENDLESS_PATIENCE).start(Shop.class, executors);
        Journal journal = app.bean(Journal.class);
        app.context().stop();

        assertThat(CompletableFuture.runAsync(app::close)).succeedsWithin(PATIENCE);
        assertThat(journal.entries("close")).containsExactly("close a");
    }

    @Test
    @Tag("boot4")
    void aPausedContextReloadsAfterItsRestartAndClosesAtOnce() {
        app.yaml(config(1, "hello", "a")).arguments(ENDLESS_PATIENCE).start(Shop.class, PausableExecutors.class);
        Journal journal = app.bean(Journal.class);
        callOnTheContext("pause");
        callOnTheContext("restart");
        app.apply(config(1, "hello", "b"));
        app.awaitDrained();
        callOnTheContext("pause");

        assertThat(CompletableFuture.runAsync(app::close)).succeedsWithin(PATIENCE);
        assertThat(journal.entries("close")).containsExactly("close a", "close b");
    }

    /** The tests are also compiled against Spring 6, which lacks these methods. */
    private void callOnTheContext(String method) {
        ReflectionTestUtils.invokeMethod(app.context(), method);
    }

    @Test
    void shutdownWaitsForNoReaderWhenNothingWouldBeClosedUnderIt() {
        app.yaml("greeting: hello").arguments(ENDLESS_PATIENCE).start(Shop.Greeter.class);

        try (ReadSection section = app.config().read()) {
            app.apply("greeting: hi");

            assertThat(CompletableFuture.runAsync(app::close)).succeedsWithin(PATIENCE);
        }
    }

    @Test
    void aChildContextUsesItsParentsProtectedBeans() {
        app.yaml(config(1, "hello", "a")).arguments("--rcu.protect=link").start(Shop.class);

        try (ConfigurableApplicationContext child = new SpringApplicationBuilder(App.Minimal.class, LastUser.class)
                .parent(app.context())
                .web(WebApplicationType.NONE)
                .run("--rcu.protect=link", "--spring.cloud.config.import-check.enabled=false")) {
            app.apply(config(1, "hello", "b"));

            assertThat(child.getBean(LastUser.class).link().get().host()).isEqualTo("b");
        }
    }

    @Test
    void aFailedStartClosesWhatItBuilt() {
        app.yaml(config(1, "hello", "a"));

        assertThatThrownBy(() -> app.start(Shop.class, Saboteur.class)).hasRootCauseMessage("no");
        assertThat(Saboteur.JOURNAL.get().entries()).containsExactly("open a", "close a");
    }

    @Test
    void aUsersExecutorRunsTheCallbacksAndBootKeepsItsOwn() {
        app.everything().yaml(config(1, "hello", "a")).start(Shop.class, OwnExecutor.class);
        app.apply(config(1, "hello", "b"));
        app.awaitDrained();

        assertThat(app.bean(Journal.class).entries()).endsWith("own executor", "close a");
        assertThat(app.context().getBean(Executor.class)).isSameAs(app.context().getBean("applicationTaskExecutor"));
    }

    @Test
    void whenDisabledBeansArePlainAndReloadsAreRefused() {
        app.everything()
                .yaml(config(1, "hello", "a"))
                .arguments("--rcu.enabled=false")
                .start(Shop.class);

        assertThat(app.bean(Shop.Link.class)).isExactlyInstanceOf(Shop.Link.class);
        assertThat(app.reload(config(2, "hi", "b")).toString()).contains("rejected", "rcu.enabled");
        assertThat(app.bean(Shop.Checkout.class).describeAround(() -> {})).containsOnly("1 hello! a hello");
    }

    @Test
    void startsAndReloadsWithNoneOfItsOptionalLibraries() throws Exception {
        Pattern optional = Pattern.compile(
                "cloud|amqp|rabbit|reactor|reactive|jetty|netty|security|integration|messaging|tomcat|servlet|web|actuator|health|micrometer-(core|metrics|jakarta)|jackson|validat|hibernate|jdbc|Hikari|spring-(orm|tx)|resilience4j-(spring|framework)|boot-(jpa|sql|persistence|transaction|http)");

        ChildJvm.assertSucceeds(
                Bare.class, app.file(""), jar -> !optional.matcher(jar).find());
    }

    @Test
    void anAotBuildFailsWithTheReason() {
        String output = app.file("aot").toString();
        String[] arguments = {AheadOfTime.class.getName(), output, output, output, "group", "artifact"};

        assertThatThrownBy(() -> SpringApplicationAotProcessor.main(arguments))
                .hasStackTraceContaining("does not support Spring AOT");
    }

    public static final class AheadOfTime {

        public static void main(String[] arguments) {
            new SpringApplicationBuilder(App.Minimal.class)
                    .web(WebApplicationType.NONE)
                    .run("--spring.cloud.config.import-check.enabled=false");
        }
    }

    @Test
    void worksUnderAContextRunnerWithoutConfigData() {
        new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(RcuAutoConfiguration.class))
                .withUserConfiguration(Shop.Greeter.class)
                .withPropertyValues("greeting=hello")
                .run(context -> {
                    assertThat(context.getBean(Shop.Greeter.class).greet()).isEqualTo("hello!");
                    assertThat(context.getBean(RcuConfig.class).reload().outcome())
                            .isEqualTo(ReloadResult.Outcome.UNCHANGED);
                });
    }

    @Test
    void aTimeoutOfZeroFailsTheStart() {
        assertThatThrownBy(() -> app.arguments("--rcu.stall.timeout=0").start())
                .hasRootCauseMessage("rcu.stall.timeout must be at least 1ms");
    }

    record LastUser(RcuHolder<Shop.Link> link, Journal journal) implements DisposableBean {
        @Override
        public void destroy() {
            journal.add("last use of " + link.get().host());
        }
    }

    static class Saboteur {
        static final AtomicReference<Journal> JOURNAL = new AtomicReference<>();

        Saboteur(Shop.Link link, Journal journal) {
            JOURNAL.set(journal);
            throw new IllegalStateException("no");
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class PausableExecutors {
        @Bean(name = {"rcuGracePeriodExecutor", "rcuCallbackExecutor"})
        ThreadPoolTaskExecutor shared() {
            ThreadPoolTaskExecutor executor = new ThreadPoolTaskExecutor();
            // Then closing the context does not wake it from a pause.
            executor.setAcceptTasksAfterContextClose(true);
            return executor;
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class OwnExecutor {
        @Bean(defaultCandidate = false)
        Executor rcuCallbackExecutor(Journal journal) {
            return task -> {
                journal.add("own executor");
                task.run();
            };
        }
    }
}
