package dev.rcu.spring.callback;

import static dev.rcu.spring.App.eventually;
import static dev.rcu.spring.App.forAWhile;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.Gate;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.Shop;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Delayed;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.annotation.SchedulingConfigurer;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;
import org.springframework.scheduling.config.ScheduledTaskRegistrar;
import reactor.core.publisher.Mono;

/** A schedule belongs to one instance at a time, and outlasts a reload of its scheduler. */
@SuppressWarnings("FutureReturnValueIgnored") // the beans drop their futures, as applications do
class SchedulingTest extends AppTest {

    private Journal journal;
    private Gate gate;

    private void start(String yaml, Class<?>... beans) {
        app.yaml(yaml)
                .start(Stream.concat(Stream.of(Journal.class, Gate.class), Stream.of(beans))
                        .toArray(Class<?>[]::new));
        journal = app.bean(Journal.class);
        gate = app.bean(Gate.class);
    }

    private ScheduledThreadPoolExecutor threads() {
        return app.bean(ThreadPoolTaskScheduler.class).getScheduledThreadPoolExecutor();
    }

    @ParameterizedTest
    @ValueSource(classes = {FixedDelay.class, FixedRate.class})
    void aNewInstancesFirstRunComesAfterTheOldOnesLast(Class<?> job) {
        start("name: a", TwoThreads.class, job);
        gate.awaitArrival();

        app.apply("name: b");
        app.apply("name: c");
        forAWhile(() -> assertThat(journal.entries()).containsExactly("begin a"));
        assertThat(threads().getActiveCount()).isOne();
        gate.release();
        gate.awaitArrival();

        assertThat(journal.entries()).containsExactly("begin a", "end a", "begin c");
        gate.openForGood();
    }

    @Test
    void aLongRunHoldsUpNoOtherMethodOfItsBean() {
        start("name: a", TwoThreads.class, TwoJobs.class);
        gate.awaitArrival();

        app.apply("name: b");

        eventually(() -> assertThat(journal.entries()).contains("quick b").doesNotContain("end a"));
        gate.openForGood();
    }

    @Test
    void aCandidateSchedulesNothing() {
        start("name: a\ndelay: 1h", TwoThreads.class, Reactive.class);
        eventually(() -> assertThat(threads().getCompletedTaskCount()).isOne());

        assertThat(app.yaml("name: b\ndelay: 1ms").config().check().outcome()).isEqualTo(ReloadResult.Outcome.APPLIED);
        assertThat(app.reload("name: c\ndelay: 0").outcome()).isEqualTo(ReloadResult.Outcome.REJECTED);

        assertThat(threads().getQueue()).hasSize(1);
        assertThat(threads().getCompletedTaskCount()).isOne();
        assertThat(journal.entries()).containsExactly("ran a");
    }

    @Test
    void aOneTimeTaskThatHasRunIsReportedAndNotRunAgain() {
        start("name: a\ndelay: 1h", TwoThreads.class, Once.class);
        eventually(() -> assertThat(threads().getCompletedTaskCount()).isOne());

        ReloadResult result = app.apply("name: b\ndelay: 1ms");

        assertThat(result.warnings()).singleElement().asString().contains("one-time task migrate() has run");
        eventually(() -> assertThat(threads().getCompletedTaskCount()).isEqualTo(3));
        assertThat(journal.entries()).containsExactly("migrate a", "later b");
    }

    @Test
    void aPeriodicJobKeepsItsRhythmUntilItsScheduleChanges() {
        start("name: a\nevery: 24h", TwoThreads.class, Daily.class);
        eventually(() -> assertThat(threads().getCompletedTaskCount()).isEqualTo(2));

        app.apply("name: b\nevery: 24h");
        app.apply("name: c\nevery: 24h");
        assertThat(threads().getQueue())
                .filteredOn(job -> !((Future<?>) job).isCancelled())
                .extracting(job -> ((Delayed) job).getDelay(TimeUnit.HOURS))
                .containsExactly(23L, 23L);
        assertThat(journal.entries()).containsExactlyInAnyOrder("rate a", "delay a");

        app.apply("name: d\nevery: 12h");
        eventually(() ->
                assertThat(journal.entries()).containsExactlyInAnyOrder("rate a", "delay a", "rate d", "delay d"));
    }

    @Test
    void eachRunOfAConfigurersTaskIsOneSection() {
        app.yaml(Shop.config(1, "hello", "a")).start(Shop.class, Gate.class, TwoThreads.class, Configured.class);
        Gate inRun = app.bean(Gate.class);
        inRun.awaitArrival();

        app.apply(Shop.config(1, "hello", "b"));
        inRun.openForGood();

        eventually(() -> assertThat(app.bean(Journal.class).entries("ran")).startsWith("ran a", "ran b"));
    }

    @Test
    void whatAnInstanceSchedulesAsItIsCreatedEndsWithIt() {
        start("name: a", TwoThreads.class, SelfScheduling.class);
        app.yaml("name: trial").config().check();
        app.apply("name: b");

        eventually(() -> {
            List<String> runs = journal.entries();
            assertThat(runs).hasSizeGreaterThan(40);
            assertThat(runs.subList(runs.size() - 40, runs.size())).containsOnly("periodic b", "triggered b");
        });
    }

    @Test
    void jobsOutlastAReloadOfTheirSchedulerWhichIsReported() {
        start("threads: 1", Resizable.class);
        ScheduledThreadPoolExecutor first = threads();
        Future<?> job = app.bean(TaskScheduler.class).scheduleWithFixedDelay(gate::pass, Duration.ofMillis(1));
        gate.awaitArrival();

        ReloadResult result = app.apply("threads: 2");
        app.awaitDrained();
        gate.release();
        gate.awaitArrival();

        assertThat(result.restartRequired()).containsExactly("threads");
        assertThat(first.isShutdown()).isFalse();
        assertThat(threads().getCorePoolSize()).isEqualTo(2);

        job.cancel(true);
        eventually(() -> assertThat(first.isShutdown()).isTrue());
        assertThat(app.apply("threads: 3").restartRequired()).isEmpty();
    }

    @Test
    void aSchedulerThatWasKeptForItsJobsEndsWithTheApplication() {
        start("threads: 1", Resizable.class);
        ScheduledThreadPoolExecutor first = threads();
        Future<?> job = app.bean(TaskScheduler.class).scheduleAtFixedRate(() -> {}, Duration.ofHours(1));
        app.apply("threads: 2");
        app.awaitDrained();
        assertThat(job.isCancelled()).isFalse();

        app.close();

        assertThat(first.isShutdown()).isTrue();
    }

    @Test
    void aSchedulerThatOnlyRebuiltBeansUseEndsWithThem() {
        start("threads: 1\nname: a", Resizable.class, SelfScheduling.class);
        ScheduledThreadPoolExecutor first = threads();

        assertThat(app.apply("threads: 2\nname: a").restartRequired()).isEmpty();
        app.awaitDrained();

        assertThat(first.isShutdown()).isTrue();
    }

    @Test
    @Tag("jdk25")
    void onVirtualThreadsTooAJobMovesToTheNewInstanceAfterItsRun() {
        app.everything().arguments("--spring.threads.virtual.enabled=true");
        start("name: a", Enabled.class, FixedDelay.class);
        gate.awaitArrival();

        app.apply("name: b");
        gate.release();
        gate.awaitArrival();

        assertThat(journal.entries()).containsExactly("begin a", "end a", "begin b");
        gate.openForGood();
    }

    @EnableScheduling
    static class Enabled {}

    @EnableScheduling
    static class TwoThreads {

        @Bean
        ThreadPoolTaskScheduler taskScheduler() {
            ThreadPoolTaskScheduler scheduler = new ThreadPoolTaskScheduler();
            scheduler.setPoolSize(2);
            return scheduler;
        }
    }

    static class Resizable {

        @Bean
        @RcuProtected
        ThreadPoolTaskScheduler taskScheduler(@Value("${threads}") int threads) {
            ThreadPoolTaskScheduler scheduler = new ThreadPoolTaskScheduler();
            scheduler.setPoolSize(threads);
            return scheduler;
        }
    }

    abstract static class Job {

        @Value("${name}")
        String name;

        @Autowired
        Journal journal;

        @Autowired
        Gate gate;

        void work() {
            journal.add("begin " + name);
            gate.pass();
            journal.add("end " + name);
        }
    }

    @RcuProtected
    static class FixedDelay extends Job {
        @Scheduled(fixedDelay = 1)
        void run() {
            work();
        }
    }

    @RcuProtected
    static class FixedRate extends Job {
        @Scheduled(fixedRate = 5)
        void run() {
            work();
        }
    }

    @RcuProtected
    static class TwoJobs extends FixedDelay {
        @Scheduled(fixedDelay = 5)
        void quick() {
            journal.add("quick " + name);
        }
    }

    @RcuProtected
    static class Reactive extends Job {
        @Scheduled(fixedDelayString = "${delay}")
        Mono<Void> run() {
            return Mono.fromRunnable(() -> journal.add("ran " + name));
        }
    }

    @RcuProtected
    static class Once extends Job {
        @Scheduled(initialDelay = 1)
        void migrate() {
            journal.add("migrate " + name);
        }

        @Scheduled(initialDelayString = "${delay}")
        void later() {
            journal.add("later " + name);
        }
    }

    @RcuProtected
    static class Daily extends Job {
        @Scheduled(fixedRateString = "${every}")
        void rate() {
            journal.add("rate " + name);
        }

        @Scheduled(fixedDelayString = "${every}")
        void delay() {
            journal.add("delay " + name);
        }
    }

    record Configured(Gate gate, Shop.Link link, Journal journal) implements SchedulingConfigurer {

        @Override
        public void configureTasks(ScheduledTaskRegistrar registrar) {
            Runnable task = () -> {
                gate.pass();
                journal.add("ran " + link.host());
            };
            registrar.addFixedDelayTask(task, Duration.ofMillis(1));
        }
    }

    @RcuProtected
    static class SelfScheduling {

        SelfScheduling(@Value("${name}") String name, TaskScheduler scheduler, Journal journal) {
            scheduler.scheduleWithFixedDelay(() -> journal.add("periodic " + name), Duration.ofMillis(2));
            scheduler.schedule(
                    () -> journal.add("triggered " + name),
                    context -> Instant.now().plusMillis(2));
        }
    }
}
