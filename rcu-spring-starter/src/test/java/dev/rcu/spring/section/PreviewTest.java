package dev.rcu.spring.section;

import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Gate;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.Shop;
import java.time.Instant;
import java.util.Map;
import java.util.Timer;
import java.util.TimerTask;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;
import reactor.core.scheduler.Schedulers;

/** The work that a candidate begins sees that candidate, nobody else does, and none of it is held for good. */
@SuppressWarnings("FutureReturnValueIgnored") // the beans drop their futures, as applications do
class PreviewTest extends AppTest {

    private void start(Class<?> bean) {
        app.yaml(Shop.config(1, "hello", "a")).start(Shop.class, Pools.class, Relay.class, Gate.class, bean);
    }

    @Test
    void workSeesTheCandidateThatBeganItWhereverItRuns() {
        start(Prober.class);

        app.apply(Shop.config(1, "hello", "b"));

        assertThat(app.bean(Prober.class).seen())
                .hasSize(8)
                .allSatisfy((way, seen) -> assertThat(seen).as(way).isEqualTo("b b"));
    }

    @Test
    void aLoopThatACandidateBeganFollowsLaterReloadsAndHoldsNothing() throws Exception {
        start(Looper.class);
        app.apply(Shop.config(1, "hello", "b"));
        Looper second = app.bean(Looper.class).itself();

        app.apply(Shop.config(1, "hello", "c"));
        app.awaitIdle();

        assertThat(app.closed()).containsExactly("close a", "close b");
        assertThat(second.ask()).isEqualTo("c");
    }

    @Test
    void theThreadOfARejectedCandidateGoesBackToTheLiveGeneration() throws Exception {
        start(Looper.class);

        assertThat(app.reload(Shop.config(1, "hello", "wrong")).outcome()).isEqualTo(ReloadResult.Outcome.REJECTED);

        assertThat(app.bean(Pools.class).lastLooper.ask()).isEqualTo("a");
    }

    @Test
    void othersSeeTheLiveGenerationOnAWorkerThatTheCandidateHappenedToStart() throws Exception {
        start(Lingerer.class);
        Gate gate = app.bean(Gate.class);
        Shop.Link link = app.bean(Shop.Link.class);
        Lingerer live = app.bean(Lingerer.class).itself();
        CompletableFuture<ReloadResult> reload =
                CompletableFuture.supplyAsync(() -> app.apply(Shop.config(1, "hello", "b")));
        gate.awaitArrival();

        assertThat(app.bean(ExecutorService.class).submit(link::host).get()).isEqualTo("a");
        assertThat(app.bean(ThreadPoolTaskExecutor.class)
                        .submit(live.question())
                        .get())
                .isEqualTo("a");

        gate.release();
        reload.join();
        eventually(() -> assertThat(app.closed()).containsExactly("close a"));
    }

    @EnableAsync
    static class Pools {

        volatile Looper lastLooper;

        @Bean
        ThreadPoolTaskExecutor pool() {
            return new ThreadPoolTaskExecutor();
        }

        @Bean
        SimpleAsyncTaskExecutor threads() {
            return new SimpleAsyncTaskExecutor();
        }

        @Bean
        ThreadPoolTaskScheduler scheduler() {
            return new ThreadPoolTaskScheduler();
        }

        @Bean
        ExecutorService plain() {
            return Executors.newSingleThreadExecutor();
        }
    }

    static class Relay {

        @Async("plain")
        void run(Runnable work) {
            work.run();
        }
    }

    @RcuProtected
    static class Prober {

        private final Map<String, String> seen = new TreeMap<>();

        Prober(
                Shop.Link link,
                Environment environment,
                ThreadPoolTaskExecutor pool,
                SimpleAsyncTaskExecutor threads,
                TaskScheduler scheduler,
                Relay relay)
                throws Exception {
            ExecutorService own = Executors.newSingleThreadScheduledExecutor();
            Timer timer = new Timer(true);
            Map<String, Executor> ways = Map.of(
                    "thread",
                    work -> new Thread(work).start(),
                    "own pool",
                    own,
                    "timer",
                    work -> timer.schedule(timerTask(work), 0),
                    "Spring's pool",
                    pool,
                    "Spring's threads",
                    threads,
                    "scheduler",
                    work -> scheduler.schedule(work, Instant.now()),
                    "@Async",
                    relay::run,
                    "Reactor",
                    Schedulers.single()::schedule);
            for (Map.Entry<String, Executor> way : ways.entrySet()) {
                FutureTask<String> look =
                        new FutureTask<>(() -> link.host() + " " + environment.getProperty("link.host"));
                way.getValue().execute(look);
                seen.put(way.getKey(), look.get());
            }
            own.shutdown();
            timer.cancel();
        }

        private static TimerTask timerTask(Runnable work) {
            return new TimerTask() {
                @Override
                public void run() {
                    work.run();
                }
            };
        }

        Map<String, String> seen() {
            return seen;
        }
    }

    /** Its loop outlives it, so that the test can ask. */
    @RcuProtected
    static class Looper {

        private final BlockingQueue<CompletableFuture<String>> questions = new LinkedBlockingQueue<>();

        Looper(Shop.Link link, SimpleAsyncTaskExecutor threads, Pools pools) {
            pools.lastLooper = this;
            threads.setDaemon(true);
            threads.submit(() -> {
                for (CompletableFuture<String> next;
                        (next = questions.poll(App.PATIENCE.toSeconds(), TimeUnit.SECONDS)) != null; ) {
                    next.complete(link.host());
                }
                return "idle";
            });
            if (link.host().equals("wrong")) {
                throw new IllegalStateException("no such host");
            }
        }

        Looper itself() {
            return this;
        }

        String ask() throws Exception {
            CompletableFuture<String> answer = new CompletableFuture<>();
            questions.add(answer);
            return answer.get(App.PATIENCE.toSeconds(), TimeUnit.SECONDS);
        }
    }

    @RcuProtected
    static class Lingerer {

        private final Shop.Link link;

        Lingerer(Shop.Link link, ExecutorService plain, ThreadPoolTaskExecutor pool, Gate gate) throws Exception {
            this.link = link;
            if (link.host().equals("b")) {
                plain.submit(() -> {}).get();
                pool.submit(() -> {}).get();
                gate.pass();
            }
        }

        Lingerer itself() {
            return this;
        }

        Callable<String> question() {
            return () -> link.host();
        }
    }
}
