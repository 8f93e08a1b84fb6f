package dev.rcu.spring.reader;

import static dev.rcu.spring.App.eventually;
import static dev.rcu.spring.App.forAWhile;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.rcu.ReadSection;
import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Gate;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.Shop;
import dev.rcu.spring.publish.Generations;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.TaskRejectedException;
import org.springframework.core.task.support.ContextPropagatingTaskDecorator;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.AsyncConfigurer;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.util.ObjectUtils;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Tasks keep their submitter's generation open, and give it up exactly once. */
class TaskTest extends AppTest {

    private static final String OLD = "1 hello! a hello";
    private static final String NEW = "2 hi! b hi";

    private final Gate gate = new Gate();

    private void start(Class<?>... beans) {
        app.everything().yaml(Shop.config(1, "hello", "a")).start(ObjectUtils.addObjectToArray(beans, Shop.class));
    }

    private void reload() {
        app.apply(Shop.config(2, "hi", "b"));
    }

    private String describe() {
        return app.bean(Shop.Checkout.class).describe();
    }

    private String describeAfterGate() {
        gate.pass();
        return describe();
    }

    private void assertOutlivesItsSection(Supplier<CompletableFuture<String>> submit) {
        CompletableFuture<String> result;
        try (ReadSection section = app.config().read()) {
            // The task begins after the grace period has, which therefore does not wait for it.
            reload();
            eventually(() -> assertThat(
                            app.bean(Generations.class).domain().stats().gpSeq() & 1)
                    .isOne());
            result = submit.get();
        }
        gate.awaitArrival();

        forAWhile(() -> assertThat(app.closed()).isEmpty());
        gate.release();

        assertThat(result.join()).isEqualTo(OLD);
        app.awaitIdle();
        assertThat(app.closed()).containsExactly("close a");
    }

    @Test
    void anAsyncMethodKeepsItsCallersGenerationAndTheUsersDecorator() {
        start(Later.class, Decorating.class);

        assertOutlivesItsSection(() -> app.bean(Later.class).get(this::describeAfterGate));

        assertThat(app.bean(Journal.class).entries("decorated")).containsExactly("decorated");
    }

    @Test
    void soItDoesOnAnExecutorThatIsNoBean() {
        start(Later.class, OwnExecutor.class);

        assertOutlivesItsSection(() -> app.bean(Later.class).get(this::describeAfterGate));
    }

    @Test
    @Tag("jdk25")
    void soItDoesOnAVirtualThread() {
        app.arguments("--spring.threads.virtual.enabled=true");
        start(Later.class);
        Later later = app.bean(Later.class);

        assertOutlivesItsSection(() -> later.get(this::describeAfterGate));

        assertThat(later.get(() -> Thread.currentThread().toString()).join()).startsWith("VirtualThread");
    }

    @Test
    void anyOtherExecutorCanBeWrapped() {
        start();
        RcuConfig config = app.config();
        Executor workers = config.wrap(ForkJoinPool.commonPool());

        assertOutlivesItsSection(() -> CompletableFuture.supplyAsync(this::describeAfterGate, workers));
    }

    @Test
    void aTaskFromOutsideAnySectionIsNotPinned() {
        start(Later.class);
        CompletableFuture<String> result = app.bean(Later.class).get(this::describeAfterGate);
        gate.awaitArrival();

        reload();
        app.awaitIdle();
        gate.release();

        assertThat(result.join()).isEqualTo(NEW);
    }

    static Stream<RejectedExecutionHandler> policies() {
        return Stream.of(
                new ThreadPoolExecutor.AbortPolicy(),
                new ThreadPoolExecutor.DiscardPolicy(),
                new ThreadPoolExecutor.DiscardOldestPolicy(),
                new ThreadPoolExecutor.CallerRunsPolicy());
    }

    @ParameterizedTest
    @MethodSource("policies")
    void aRefusedTaskEndsItsSectionWithoutTheCollector(RejectedExecutionHandler policy) {
        start();
        ThreadPoolTaskExecutor pool = new ThreadPoolTaskExecutor();
        pool.setMaxPoolSize(1);
        pool.setQueueCapacity(1);
        pool.setRejectedExecutionHandler(policy);
        app.context().getAutowireCapableBeanFactory().initializeBean(pool, "pool");
        pool.execute(gate::pass);
        gate.awaitArrival();
        List<Runnable> keptFromTheCollector = new ArrayList<>();

        try (ReadSection section = app.config().read()) {
            pool.execute(() -> {});
            keptFromTheCollector.addAll(pool.getThreadPoolExecutor().getQueue());
            Throwable unused = catchThrowable(() -> pool.execute(() -> {}));
        }
        gate.release();

        eventually(() -> assertThat(pool.getQueueSize()).isZero());
        forAWhile(() -> assertThat(keptFromTheCollector).hasSize(1));
        assertThat(app.bean(Generations.class).domain().stats().activeReaders()).isZero();
        pool.shutdown();
    }

    @Test
    void soDoesOneThatAnExecutorWithoutAQueueRefuses() {
        start();
        SimpleAsyncTaskExecutor threads = new SimpleAsyncTaskExecutor();
        threads.setConcurrencyLimit(1);
        threads.setRejectTasksWhenLimitReached(true);
        app.context().getAutowireCapableBeanFactory().initializeBean(threads, "threads");
        threads.execute(gate::pass);

        try (ReadSection section = app.config().read()) {
            assertThatThrownBy(() -> threads.execute(() -> {})).isInstanceOf(TaskRejectedException.class);
        }

        app.awaitIdle();
        gate.release();
    }

    @Test
    void aTaskThatFailsIsCancelledOrIsLeftByAShutdownEndsItsSection() {
        start();
        ExecutorService workers = app.config().wrap(Executors.newSingleThreadExecutor());
        Future<?> left;
        try (ReadSection section = app.config().read()) {
            assertThat(workers.submit(() -> Integer.parseInt("x"))).failsWithin(App.PATIENCE);
            workers.execute(gate::pass);
            workers.submit(() -> {}).cancel(false);
            left = workers.submit(() -> {});
            gate.awaitArrival();

            assertThat(workers.shutdownNow()).contains((Runnable) left);
            assertThatThrownBy(() -> workers.execute(() -> {})).isInstanceOf(RejectedExecutionException.class);
        }

        app.awaitIdle();
    }

    @Test
    void aTaskThatIsDroppedWithoutAWordEndsItsSectionWhenItIsCollected() {
        start();

        try (ReadSection section = app.config().read()) {
            app.config().wrap(task -> {}).execute(() -> {});
        }

        eventually(() -> {
            System.gc();
            assertThat(app.bean(Generations.class).domain().stats().activeReaders())
                    .isZero();
        });
    }

    @Test
    void aTaskThatIsRunTwiceGivesUpOneHold() {
        start();
        List<Runnable> queue = new ArrayList<>();
        List<String> seen = new ArrayList<>();
        try (ReadSection section = app.config().read()) {
            app.config().wrap(queue::add).execute(() -> {});
            app.config().wrap(queue::add).execute(() -> seen.add(describe()));
        }
        reload();

        queue.get(0).run();
        queue.get(0).run();
        forAWhile(() -> assertThat(app.closed()).isEmpty());
        queue.get(1).run();

        assertThat(seen).containsExactly(OLD);
    }

    @ParameterizedTest
    @ValueSource(classes = {Periodic.class, ReactivelyPeriodic.class})
    void eachRunOfAScheduledMethodIsOneSection(Class<?> periodic) {
        start(Gate.class, Scheduling.class, periodic);
        Gate inRun = app.bean(Gate.class);
        inRun.awaitArrival();

        reload();
        inRun.release();
        inRun.awaitArrival();
        inRun.release();

        eventually(() -> assertThat(app.bean(Journal.class).entries("ran")).startsWith("ran " + OLD, "ran " + NEW));
        inRun.openForGood();
    }

    @Test
    void aPeriodicTaskNeverInheritsItsSubmittersGeneration() {
        start(Scheduling.class, Propagating.class);
        BlockingQueue<String> seen = new LinkedBlockingQueue<>();

        try (ReadSection section = app.config().read()) {
            reload();
            Future<?> periodic = app.bean(TaskScheduler.class)
                    .scheduleWithFixedDelay(() -> seen.add(describe()), Duration.ofMillis(1));
            eventually(() -> assertThat(seen).hasSizeGreaterThan(1));
            periodic.cancel(false);
        }

        assertThat(seen).containsOnly(NEW);
    }

    @Test
    void unpinIsRefusedInsideASectionThatPromisesOneGeneration() {
        start();

        try (ReadSection section = app.config().read()) {
            assertThatIllegalStateException().isThrownBy(app.config()::unpin);
        }
    }

    @EnableAsync
    static class Later {

        @Async
        CompletableFuture<String> get(Supplier<String> work) {
            return CompletableFuture.completedFuture(work.get());
        }
    }

    record Decorating(Journal journal) implements TaskDecorator {

        @Override
        public Runnable decorate(Runnable task) {
            return () -> {
                journal.add("decorated");
                task.run();
            };
        }
    }

    static class Propagating extends ContextPropagatingTaskDecorator {}

    static class OwnExecutor implements AsyncConfigurer {

        @Override
        public Executor getAsyncExecutor() {
            return task -> new Thread(task).start();
        }
    }

    @EnableScheduling
    static class Scheduling {}

    record Periodic(Gate gate, Shop.Checkout checkout, Journal journal) {

        @Scheduled(fixedDelay = 1)
        void run() {
            gate.pass();
            journal.add("ran " + checkout.describe());
        }
    }

    static class ReactivelyPeriodic {

        private final Periodic periodic;

        ReactivelyPeriodic(Gate gate, Shop.Checkout checkout, Journal journal) {
            this.periodic = new Periodic(gate, checkout, journal);
        }

        @Scheduled(fixedDelay = 1)
        Mono<Void> run() {
            return Mono.<Void>fromRunnable(periodic::run).subscribeOn(Schedulers.boundedElastic());
        }
    }
}
