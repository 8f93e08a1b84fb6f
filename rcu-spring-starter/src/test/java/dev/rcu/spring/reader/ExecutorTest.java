package dev.rcu.spring.reader;

import static dev.rcu.spring.App.PATIENCE;
import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.ReadSection;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Gate;
import dev.rcu.spring.Shop;
import dev.rcu.spring.publish.Generations;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ThreadPoolExecutor;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** An executor carries the generation and otherwise behaves as it does without the starter. */
class ExecutorTest extends AppTest {

    private final Gate gate = new Gate();
    private final List<Object> seen = new CopyOnWriteArrayList<>();
    private ThreadPoolTaskExecutor pool = new ThreadPoolTaskExecutor();

    @BeforeEach
    void start() {
        app.yaml(Shop.config(1, "hello", "a")).start(Shop.class);
    }

    @AfterEach
    void stop() {
        pool.shutdown();
    }

    private void occupyItsOnlyThread() {
        pool.setMaxPoolSize(1);
        app.context().getAutowireCapableBeanFactory().initializeBean(pool, "pool");
        pool.execute(gate::pass);
        gate.awaitArrival();
    }

    private void reload() {
        app.apply(Shop.config(2, "hi", "b"));
    }

    private int readers() {
        return app.bean(Generations.class).domain().stats().activeReaders();
    }

    @Test
    void theStarterAddsNoExecutorBean() {
        assertThat(app.context().getBeanNamesForType(Executor.class)).isEmpty();
    }

    @Test
    void aPriorityQueueAndAfterExecuteSeeTheTasksThemselves() {
        pool = new ThreadPoolTaskExecutor() {
            @Override
            protected BlockingQueue<Runnable> createQueue(int capacity) {
                return new PriorityBlockingQueue<>(2, Comparator.comparingInt(task -> ((Job) task).rank));
            }

            @Override
            protected void afterExecute(Runnable task, Throwable failure) {
                if (task instanceof Job job) {
                    seen.add("after " + job.rank);
                }
                super.afterExecute(task, failure);
            }
        };
        occupyItsOnlyThread();

        try (ReadSection section = app.config().read()) {
            pool.execute(new Job(2));
        }
        reload();
        try (ReadSection section = app.config().read()) {
            pool.execute(new Job(1));
        }
        gate.release();

        eventually(() -> assertThat(seen).containsExactly("1 on 2", "after 1", "2 on 1", "after 2"));
        app.awaitIdle();
    }

    @Test
    void aTaskCanBeFoundInTheQueueRemovedAndHandedBack() {
        occupyItsOnlyThread();
        ThreadPoolExecutor threads = pool.getThreadPoolExecutor();
        Job removed = new Job(1);
        Job left = new Job(2);
        try (ReadSection section = app.config().read()) {
            pool.execute(removed);
            pool.execute(left);
        }

        assertThat(threads.getQueue()).containsExactly(removed, left);
        assertThat(threads.remove(removed)).isTrue();
        assertThat(readers()).isOne();
        assertThat(threads.shutdownNow()).containsExactly(left);
        assertThat(readers()).isZero();
    }

    @Test
    void aPolicyGetsTheTaskAndWhatItDropsEndsItsSection() {
        RejectedExecutionHandler policy = (task, threads) -> seen.add(task);
        pool.setQueueCapacity(0);
        pool.setRejectedExecutionHandler(policy);
        occupyItsOnlyThread();
        Job job = new Job(1);

        try (ReadSection section = app.config().read()) {
            pool.execute(job);
        }

        assertThat(seen).containsExactly(job);
        assertThat(pool.getThreadPoolExecutor().getRejectedExecutionHandler()).isSameAs(policy);
        app.awaitIdle();
    }

    @Test
    void oneObjectThatWaitsTwiceRunsOnEachGenerationHoweverLongItWaits() {
        occupyItsOnlyThread();
        Job job = new Job(1);
        try (ReadSection section = app.config().read()) {
            pool.execute(job);
        }
        reload();
        try (ReadSection section = app.config().read()) {
            pool.execute(job);
        }
        app.apply(Shop.config(3, "hey", "c"));

        // Long enough for a task that had been dropped to be found.
        Awaitility.await()
                .during(Duration.ofMillis(2500))
                .atMost(PATIENCE)
                .until(() -> app.closed().isEmpty());
        gate.release();

        eventually(() -> assertThat(seen).containsExactly("1 on 1", "1 on 2"));
        app.awaitIdle();
    }

    @Test
    void aShutdownCancelsTheFuturesOfDecoratedTasks() {
        pool.setTaskDecorator(task -> new FutureTask<>(task, null));
        occupyItsOnlyThread();
        Future<?> waiting;
        try (ReadSection section = app.config().read()) {
            waiting = pool.submit(new Job(1));
        }

        pool.shutdown();

        assertThat(waiting).isCancelled();
        assertThat(readers()).isZero();
        eventually(() -> assertThat(pool.isRunning()).isFalse());
    }

    @Test
    void aPoolThatStartsItsThreadsEarlyStillDoes() {
        pool.setPrestartAllCoreThreads(true);
        pool.setCorePoolSize(2);
        app.context().getAutowireCapableBeanFactory().initializeBean(pool, "pool");

        assertThat(pool.getPoolSize()).isEqualTo(2);
        assertThat(generationOfATaskFromBeforeAReload()).isOne();
    }

    @Test
    void aPoolThatIsInitialisedAgainStillCarriesTheGeneration() {
        app.context().getAutowireCapableBeanFactory().initializeBean(pool, "pool");
        pool.initialize();

        assertThat(generationOfATaskFromBeforeAReload()).isOne();
    }

    private long generationOfATaskFromBeforeAReload() {
        try (ReadSection section = app.config().read()) {
            reload();
            return CompletableFuture.supplyAsync(app.config()::generation, pool).join();
        }
    }

    private final class Job implements Runnable {

        private final int rank;

        Job(int rank) {
            this.rank = rank;
        }

        @Override
        public void run() {
            seen.add(rank + " on " + app.config().generation());
        }
    }
}
