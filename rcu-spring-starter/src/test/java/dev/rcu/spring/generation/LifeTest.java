package dev.rcu.spring.generation;

import static dev.rcu.spring.App.PATIENCE;
import static dev.rcu.spring.App.eventually;
import static dev.rcu.spring.App.forAWhile;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.Gate;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.RcuReloadEvent;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.Lifecycle;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;

/** Each object is closed once, by whoever made it, and nothing that it does then holds up the rest. */
class LifeTest extends AppTest {

    @Test
    void anotherBeanIsNeverClosedByAGeneration() {
        app.yaml("pick: left\nsize: 1").start(Journal.class, Choice.class);
        Journal journal = app.bean(Journal.class);

        app.yaml("pick: left\nsize: 2").config().check();
        app.apply("pick: right\nsize: 2");
        app.awaitDrained();
        assertThat(app.closed()).isEmpty();

        app.close();
        assertThat(journal.entries()).containsExactlyInAnyOrder("close left", "close right");
    }

    @Test
    void anObjectThatIsReturnedAgainIsClosedAfterItsLastGeneration() {
        app.yaml("pick: a\nsize: 1").start(Journal.class, Memo.class);

        app.yaml("pick: a\nsize: 2").config().check();
        app.apply("pick: a\nsize: 3");
        app.awaitDrained();
        assertThat(app.closed()).isEmpty();

        app.apply("pick: b\nsize: 3");
        app.awaitDrained();
        assertThat(app.closed()).containsExactly("close a");
    }

    @Test
    void anObjectThatHasBeenClosedDoesNotGoLiveAgain() {
        app.yaml("pick: a\nsize: 1").start(Journal.class, Memo.class);
        app.apply("pick: b\nsize: 1");
        app.awaitDrained();

        assertThat(app.reload("pick: a\nsize: 1").toString()).contains("rejected", "earlier generation");
        assertThat(app.closed()).containsExactly("close a");
    }

    @Test
    void retiredInstancesAreToldThenStoppedByPhaseThenClosed() {
        app.yaml("name: a").start(Journal.class, Gate.class, Motors.class);
        Journal journal = app.bean(Journal.class);
        Gate stopping = app.bean(Gate.class);

        app.apply("name: b");
        stopping.awaitArrival();
        forAWhile(() -> assertThat(app.closed()).isEmpty());
        stopping.openForGood();
        app.awaitDrained();

        assertThat(journal.entries("start")).containsExactly("start a1", "start a2", "start b1", "start b2");
        assertThat(journal.entries().subList(4, 10))
                .containsExactly("told a1", "told a2", "stop a2", "stop a1", "close a1", "close a2");
    }

    @Test
    void aHiddenLifeCycleStopsAndStartsWithTheContext() {
        app.yaml("name: a").start(Journal.class, Gate.class, Motors.class);
        app.bean(Gate.class).openForGood();

        app.context().stop();
        app.apply("name: b");
        app.context().start();

        Journal journal = app.bean(Journal.class);
        assertThat(journal.entries("st"))
                .containsExactly("start a1", "start a2", "stop a2", "stop a1", "start b1", "start b2");
    }

    @Test
    void aHungCloseKeepsNoLaterGenerationOpen() {
        app.yaml("name: hangs").arguments("--rcu.reload.timeout=2m").start(Journal.class, Stubborn.class);
        Stubborn hung = app.bean(Stubborn.class).itself().get();
        try {
            app.apply("name: b");
            app.apply("name: c");

            eventually(() -> assertThat(app.closed()).containsExactly("close b"));
        } finally {
            hung.relent.countDown();
        }
    }

    @Test
    void aHungCloseOfACandidateIsLeftBehind() {
        app.yaml("name: a").arguments("--rcu.reload.timeout=1s").start(Journal.class, Stubborn.class);

        assertThat(CompletableFuture.supplyAsync(app.yaml("name: hangs").config()::check))
                .succeedsWithin(PATIENCE);

        assertThat(app.log()).contains("has not ended within rcu.reload.timeout", "Stubborn.close(");
        app.apply("name: b");
    }

    @Test
    void aListenerThatHangsDoesNotStopTheWatcher() {
        app.yaml("name: a").arguments("--rcu.watch.enabled=true").start(Journal.class, Stubborn.class, Deaf.class);
        try {
            app.yaml("name: b");
            eventually(
                    () -> assertThat(app.bean(Journal.class).entries("heard")).hasSize(1));
            app.yaml("name: c");

            eventually(() -> assertThat(app.property("name")).isEqualTo("c"));
        } finally {
            app.bean(Deaf.class).relent.countDown();
        }
    }

    @Test
    void anErrorFromAStopOrAListenerSkipsNoCloseAndNoLaterSave() {
        app.yaml("name: a").arguments("--rcu.watch.enabled=true").start(Journal.class, Brittle.class);

        app.yaml("name: b");
        eventually(() -> assertThat(app.closed()).containsExactly("close a"));
        app.yaml("name: c");

        eventually(() -> assertThat(app.closed()).containsExactly("close a", "close b"));
    }

    @Test
    void beansInACircleStartAndAreRebuiltOnlyForACause() {
        app.yaml("name: a\nother: 1")
                .arguments("--spring.main.allow-circular-references=true")
                .start(Hen.class, Egg.class, Nest.class);

        assertThat(app.apply("name: b\nother: 1").rebuilt()).hasSize(2);
        assertThat(app.bean(Nest.class).hen.egg().hen().name()).isEqualTo("b");
        assertThat(app.apply("name: b\nother: 2").rebuilt()).isEmpty();
    }

    static class Line implements AutoCloseable {
        private final String name;
        private final Journal journal;

        Line(String name, Journal journal) {
            this.name = name;
            this.journal = journal;
        }

        @Override
        public void close() {
            journal.add("close " + name);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Choice {
        @Bean
        Line left(Journal journal) {
            return new Line("left", journal);
        }

        @Bean
        Line right(Journal journal) {
            return new Line("right", journal);
        }

        @Bean
        @RcuProtected
        Line picked(@Value("${pick}") String pick, @Value("${size}") int size, ApplicationContext context) {
            return context.getBean(pick, Line.class);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Memo {
        private final Map<String, Line> lines = new ConcurrentHashMap<>();

        @Bean
        @RcuProtected
        Line line(@Value("${pick}") String pick, @Value("${size}") int size, Journal journal) {
            return lines.computeIfAbsent(pick, name -> new Line(name, journal));
        }
    }

    static class Motor extends Line implements SmartLifecycle, ApplicationListener<ContextClosedEvent> {
        private final int phase;
        private final Gate stopping;
        private volatile boolean running;

        Motor(String name, int phase, Journal journal, Gate stopping) {
            super(name + phase, journal);
            this.phase = phase;
            this.stopping = stopping;
        }

        private void note(String verb) {
            super.journal.add(verb + " " + super.name);
        }

        @Override
        public void start() {
            running = true;
            note("start");
        }

        @Override
        public void stop() {
            throw new UnsupportedOperationException("Spring calls the other one");
        }

        @Override
        public void stop(Runnable stopped) {
            new Thread(() -> {
                        stopping.pass();
                        running = false;
                        note("stop");
                        stopped.run();
                    })
                    .start();
        }

        @Override
        public boolean isRunning() {
            return running;
        }

        @Override
        public int getPhase() {
            return phase;
        }

        @Override
        public void onApplicationEvent(ContextClosedEvent event) {
            note("told");
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Motors {
        @Bean
        @RcuProtected
        Line late(@Value("${name}") String name, Journal journal, Gate stopping) {
            return new Motor(name, 2, journal, stopping);
        }

        @Bean
        @RcuProtected
        Motor early(@Value("${name}") String name, Journal journal, Gate stopping) {
            return new Motor(name, 1, journal, stopping);
        }
    }

    @RcuProtected
    static class Stubborn extends Line {
        final CountDownLatch relent = new CountDownLatch(1);

        Stubborn(@Value("${name}") String name, Journal journal) {
            super(name, journal);
        }

        Supplier<Stubborn> itself() {
            return () -> this;
        }

        @Override
        public void close() {
            if (super.name.equals("hangs")) {
                hang(relent);
            }
            super.close();
        }
    }

    static class Deaf implements ApplicationListener<RcuReloadEvent> {
        final CountDownLatch relent = new CountDownLatch(1);

        @Autowired
        Journal journal;

        @Override
        public void onApplicationEvent(RcuReloadEvent event) {
            journal.add("heard");
            hang(relent);
        }
    }

    private static void hang(CountDownLatch until) {
        try {
            until.await();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @RcuProtected
    static class Hen {
        @Value("${name}")
        private String name;

        @Autowired
        private Egg egg;

        @Autowired
        Nest nest;

        String name() {
            return name;
        }

        Egg egg() {
            return egg;
        }
    }

    @RcuProtected
    static class Egg {
        @Autowired
        private Hen hen;

        Hen hen() {
            return hen;
        }
    }

    static class Nest {
        @Autowired
        Hen hen;
    }

    @RcuProtected
    static class Brittle extends Line implements Lifecycle {
        Brittle(@Value("${name}") String name, Journal journal) {
            super(name, journal);
        }

        @EventListener(RcuReloadEvent.class)
        void reloaded() {
            throw new LinkageError();
        }

        @Override
        public void start() {}

        @Override
        public void stop() {
            if (!super.name.equals("c")) {
                throw new LinkageError();
            }
        }

        @Override
        public boolean isRunning() {
            return true;
        }
    }
}
