package dev.rcu.spring.callback;

import static dev.rcu.spring.App.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Gate;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.ReloadResult.Outcome;
import dev.rcu.spring.ReloadResult.Problem;
import java.lang.management.ManagementFactory;
import java.util.concurrent.CompletableFuture;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.CommandLineRunner;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.EnableMBeanExport;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.core.annotation.Order;
import org.springframework.jmx.export.annotation.ManagedAttribute;
import org.springframework.jmx.export.annotation.ManagedResource;
import org.springframework.util.Assert;

/** What prepared the first instance prepares the next, or the result says that it has not. */
class StartUpReplayTest extends AppTest {

    @Test
    void aRebuiltInstanceHearsTheStartUpEventsOnceAndInOrder() {
        app.yaml("name: a").start(Journal.class, Hearer.class);

        app.yaml("name: trial").config().check();
        assertThat(app.apply("name: b").warnings()).isEmpty();

        assertThat(app.bean(Journal.class).entries())
                .containsExactly("refreshed a", "started a", "ready a", "refreshed b", "started b", "ready b");
    }

    @Test
    void aListenerThatFailsRejectsTheReload() {
        app.yaml("name: a").start(Journal.class, Hearer.class);

        assertThat(app.reload("name: broken").outcome()).isEqualTo(Outcome.REJECTED);
        assertThat(app.bean(Hearer.class).isReady()).isTrue();
    }

    @Test
    void aReloadFromAnEarlierReadyListenerLeavesThatEventToSpring() {
        app.yaml("name: a")
                .initializer(context -> context.getBeanFactory().registerSingleton("app", app))
                .start(Journal.class, Hearer.class, Impatient.class);

        assertThat(app.bean(Journal.class).entries())
                .containsExactly("refreshed a", "started a", "refreshed b", "started b", "ready b");
    }

    @Test
    void anEventThatPassesWhileACandidateIsPreparedStillReachesIt() {
        app.yaml("name: a").start(Journal.class, Gate.class, Slow.class);
        Gate gate = app.bean(Gate.class);
        CompletableFuture<ReloadResult> reload = CompletableFuture.supplyAsync(() -> app.apply("name: b"));
        gate.awaitArrival();

        app.context().publishEvent(new ContextRefreshedEvent(app.context()));
        gate.openForGood();

        assertThat(reload).succeedsWithin(PATIENCE);
        assertThat(app.bean(Journal.class).entries()).containsExactly("a", "a", "b", "b");
    }

    @Test
    void aRunnerRunsOnceAndIsReported() {
        ListAppender<ILoggingEvent> log = new ListAppender<>();
        log.start();
        // Boot resets the logging system before it calls initializers.
        app.initializer(context -> ((Logger) LoggerFactory.getLogger(UsedOnce.class)).addAppender(log));
        app.yaml("name: a").start(Journal.class, Migration.class);

        ReloadResult result = app.apply("name: b");

        assertThat(app.bean(Journal.class).entries()).containsExactly("migrate a");
        assertThat(result.warnings()).extracting(Problem::bean).containsExactly("migration");
        assertThat(result.restartRequired()).containsExactly("name");
        assertThat(log.list).singleElement().asString().contains("A reload will not reach all of 'migration'");
    }

    @Test
    void anOrderBehindAnInterfaceCountsAndItsChangeIsReported() {
        app.yaml("early: true").start(Steps.class);

        assertThat(app.context().getBeanProvider(Runnable.class).orderedStream().map(Object::toString))
                .containsSubsequence("1", "2");
        assertThat(app.apply("early: false").restartRequired()).containsExactly("early");
    }

    @Test
    void anExportedBeanShowsItsLiveInstance() throws Exception {
        app.yaml("name: a").start(Journal.class, Exported.class);

        app.apply("name: b");
        app.awaitDrained();

        assertThat(ManagementFactory.getPlatformMBeanServer().getAttribute(new ObjectName("shop:name=sign"), "Name"))
                .isEqualTo("b");
    }

    @Test
    void everyInstanceLearnsThatTheSingletonsExistWhateverItIsDeclaredAs() {
        app.yaml("name: a").start(Journal.class, Waiting.class);

        app.apply("name: b");

        assertThat(app.bean(Journal.class).entries()).containsExactly("complete a", "complete b");
    }

    @Test
    void anEventOfTheApplicationsOwnStartIsReportedButNotOneThatCameLater() {
        app.yaml("name: a").start(Journal.class, Loader.class, Stocked.class, Busy.class);
        app.context().publishEvent(42L);

        ReloadResult result = app.apply("name: b");

        assertThat(app.bean(Journal.class).entries()).containsExactly("stocked a", "busy a");
        assertThat(result.warnings()).extracting(Problem::bean).containsExactly("startUpReplayTest.Stocked");
        assertThat(result.restartRequired()).containsExactly("name");
    }

    static class Named {
        @Value("${name}")
        String name;

        @Autowired
        Journal journal;
    }

    @RcuProtected
    static class Hearer extends Named implements ApplicationListener<ApplicationStartedEvent> {
        private volatile boolean ready;

        @EventListener(ApplicationReadyEvent.class)
        void ready() {
            Assert.state(!name.equals("broken"), "cannot load");
            ready = true;
            journal.add("ready " + name);
        }

        @EventListener
        void refreshed(ContextRefreshedEvent event) {
            journal.add("refreshed " + name);
        }

        @Override
        public void onApplicationEvent(ApplicationStartedEvent event) {
            journal.add("started " + name);
        }

        boolean isReady() {
            return ready;
        }
    }

    record Impatient(App app, RcuConfig config) {
        @Order(0)
        @EventListener(ApplicationReadyEvent.class)
        void reload() {
            app.yaml("name: b");
            assertThat(config.reload().outcome()).isEqualTo(Outcome.APPLIED);
        }
    }

    @RcuProtected
    static class Slow extends Named {
        @Autowired
        Gate gate;

        @EventListener(ContextRefreshedEvent.class)
        void refreshed() {
            if (name.equals("b")) {
                gate.pass();
            }
            journal.add(name);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Migration {
        @Bean
        @RcuProtected
        Cloneable migration() {
            class Script extends Named implements CommandLineRunner, Cloneable {
                @Override
                public void run(String... arguments) {
                    journal.add("migrate " + name);
                }
            }
            return new Script();
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Steps {
        @Bean
        Runnable second() {
            return new Second();
        }

        @Bean
        @RcuProtected
        Runnable first(@Value("${early}") boolean early) {
            return early ? new First() : new Second();
        }
    }

    abstract static class Step implements Runnable {
        @Override
        public void run() {}

        @Override
        public String toString() {
            return String.valueOf(getClass().getAnnotation(Order.class).value());
        }
    }

    @Order(1)
    static class First extends Step {}

    @Order(2)
    static class Second extends Step {}

    @Configuration(proxyBeanMethods = false)
    @EnableMBeanExport
    static class Exported {
        @Bean
        @RcuProtected
        Sign sign() {
            return new Sign();
        }
    }

    @ManagedResource("shop:name=sign")
    public static class Sign extends Named {
        @ManagedAttribute
        public String getName() {
            return name;
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Waiting {
        @Bean
        @RcuProtected
        Cloneable waiter(@Value("${name}") String name, Journal journal) {
            return (Cloneable & SmartInitializingSingleton) () -> journal.add("complete " + name);
        }
    }

    record Loader(ApplicationEventPublisher events) {
        @EventListener(ApplicationReadyEvent.class)
        void load() {
            events.publishEvent("stock");
        }
    }

    @RcuProtected
    static class Stocked extends Named {
        @EventListener(String.class)
        void stock() {
            journal.add("stocked " + name);
        }
    }

    @RcuProtected
    static class Busy extends Named {
        @EventListener(Long.class)
        void work() {
            journal.add("busy " + name);
        }
    }
}
