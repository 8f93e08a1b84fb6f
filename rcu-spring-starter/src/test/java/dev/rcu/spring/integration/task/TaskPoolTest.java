package dev.rcu.spring.integration.task;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.ReloadResult;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

class TaskPoolTest extends AppTest {

    private static String size(int threads) {
        return "spring.task.execution.pool: {core-size: %d, max-size: 8}".formatted(threads);
    }

    private ThreadPoolTaskExecutor executor() {
        return app.context().getBean("applicationTaskExecutor", ThreadPoolTaskExecutor.class);
    }

    @Test
    void aMaxSizeBelowTheCoreSizeIsRejectedWithTheCause() {
        app.everything()
                .yaml(size(2))
                .arguments("--rcu.protect=applicationTaskExecutor")
                .start();

        assertThat(app.reject(size(9))).contains("core-size", "max size must be at least its core size");
    }

    @Test
    void bootsExecutorFollowsItsSettingsAndItsMetersFollowIt() {
        app.everything()
                .yaml(size(2))
                .arguments("--rcu.protect=applicationTaskExecutor")
                .start();
        ThreadPoolExecutor first = executor().getThreadPoolExecutor();

        ReloadResult result = app.apply(size(5));

        assertThat(result.restartRequired()).as("%s", result).isEmpty();
        assertThat(executor().getCorePoolSize()).isEqualTo(5);
        assertThat(app.bean(MeterRegistry.class)
                        .get("executor.pool.core")
                        .tag("name", "applicationTaskExecutor")
                        .gauge()
                        .value())
                .isEqualTo(5);
        App.eventually(() -> assertThat(first.isTerminated()).isTrue());
        assertThat(app.reload(size(9)).outcome()).as("more than the maximum").isEqualTo(ReloadResult.Outcome.REJECTED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"30s", "1500ms"})
    void queuedTasksThatHoldNoGenerationSurvive(String timeout) throws InterruptedException {
        app.everything()
                .yaml(size(1))
                .arguments("--rcu.protect=applicationTaskExecutor", "--rcu.reload.timeout=" + timeout)
                .start(Backlog.class);
        Backlog backlog = app.bean(Backlog.class);
        ThreadPoolExecutor first = executor().getThreadPoolExecutor();

        app.apply(size(2));
        App.eventually(() -> assertThat(first.isShutdown()).isTrue());
        if (timeout.equals("30s")) {
            backlog.release.countDown();
        }

        assertThat(backlog.done.await(App.PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .isTrue();
    }

    @Test
    void schedulesSurviveBootsScheduler() {
        app.everything()
                .yaml("spring.task.scheduling.pool.size: 1")
                .arguments("--rcu.protect=taskScheduler")
                .start(Ticker.class);

        app.apply("spring.task.scheduling.pool.size: 3");
        app.awaitDrained();
        int ticks = app.bean(Ticker.class).ticks.get();

        assertThat(app.bean(ThreadPoolTaskScheduler.class)
                        .getScheduledThreadPoolExecutor()
                        .getCorePoolSize())
                .isEqualTo(3);
        App.eventually(() -> assertThat(app.bean(Ticker.class).ticks).hasValueGreaterThan(ticks + 2));
    }

    /** Fills the queue while the application starts, when a task gets no hold on a generation. */
    static class Backlog {
        final CountDownLatch release = new CountDownLatch(1);
        final CountDownLatch done = new CountDownLatch(3);

        Backlog(ThreadPoolTaskExecutor executor) {
            executor.execute(() -> {
                try {
                    release.await();
                } catch (InterruptedException outOfTime) {
                    Thread.currentThread().interrupt();
                }
            });
            for (int task = 0; task < 3; task++) {
                executor.execute(done::countDown);
            }
        }
    }

    @EnableScheduling
    static class Ticker {
        final AtomicInteger ticks = new AtomicInteger();

        @Scheduled(fixedDelay = 5)
        void tick() {
            ticks.incrementAndGet();
        }
    }
}
