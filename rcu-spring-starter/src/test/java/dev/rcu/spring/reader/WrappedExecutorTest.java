package dev.rcu.spring.reader;

import static dev.rcu.spring.App.forAWhile;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.ReadSection;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Gate;
import dev.rcu.spring.Shop;
import dev.rcu.spring.publish.Generations;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.context.annotation.Bean;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.support.TaskExecutorAdapter;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.concurrent.ConcurrentTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.security.task.DelegatingSecurityContextAsyncTaskExecutor;

/** A task keeps its submitter's generation open whatever stands around the executor. */
class WrappedExecutorTest extends AppTest {

    private final Gate gate = new Gate();
    private int host;

    @BeforeEach
    void start() {
        app.yaml(Shop.config(1, "hello", "h0")).start(Shop.class, Wrappers.class, Later.class);
    }

    private void assertKeepsItsGeneration(String way, Function<Supplier<String>, Future<String>> submit)
            throws Exception {
        Shop.Link link = app.bean(Shop.Link.class);
        String before = link.host();
        Future<String> result;
        try (ReadSection section = app.config().read()) {
            result = submit.apply(() -> {
                gate.pass();
                return link.host();
            });
        }
        gate.awaitArrival();
        app.apply(Shop.config(1, "hello", "h" + ++host));

        forAWhile(() -> assertThat(app.closed()).as(way).doesNotContain("close " + before));
        gate.release();

        assertThat(result.get()).as(way).isEqualTo(before);
        app.awaitIdle();
        assertThat(app.closed()).as(way).endsWith("close " + before);
    }

    @Test
    void aTaskDoesBehindAWrapperOrALateDecorator() throws Exception {
        for (String name : List.of("secured", "lambda", "adapter", "concurrent", "redecorated")) {
            Executor executor = app.context().getBean(name, Executor.class);
            assertKeepsItsGeneration(name, work -> CompletableFuture.supplyAsync(work, executor));
        }
    }

    @Test
    void anAsyncMethodDoesOnAnyExecutor() throws Exception {
        Later later = app.bean(Later.class);

        assertKeepsItsGeneration("with a result", later::get);
        assertKeepsItsGeneration("void", work -> {
            CompletableFuture<String> result = new CompletableFuture<>();
            later.run(() -> result.complete(work.get()));
            return result;
        });
    }

    @Test
    void aCancelledAsyncMethodGivesItsGenerationUp() {
        Later later = app.bean(Later.class);
        later.run(gate::pass);
        gate.awaitArrival();

        try (ReadSection section = app.config().read()) {
            assertThat(later.get(() -> "never").cancel(false)).isTrue();
        }

        assertThat(app.bean(Generations.class).domain().stats().activeReaders()).isZero();
        gate.release();
    }

    @Test
    void aTaskThatUnpinsLeavesItsSubmittersOtherTasksAlone() throws Exception {
        Later later = app.bean(Later.class);

        assertKeepsItsGeneration("after unpin()", work -> {
            later.get(() -> {
                        app.config().unpin();
                        return "unpinned";
                    })
                    .join();
            return later.get(work);
        });
    }

    static class Wrappers {

        private static ThreadPoolTaskExecutor pool() {
            ThreadPoolTaskExecutor pool = new ThreadPoolTaskExecutor();
            pool.setDaemon(true);
            pool.initialize();
            return pool;
        }

        @Bean
        Executor secured() {
            return new DelegatingSecurityContextAsyncTaskExecutor(pool());
        }

        @Bean
        Executor lambda() {
            Executor pool = pool();
            return task -> pool.execute(task);
        }

        @Bean
        ExecutorService plain() {
            return Executors.newSingleThreadExecutor();
        }

        @Bean
        Executor adapter(ExecutorService plain) {
            return new TaskExecutorAdapter(plain);
        }

        @Bean
        Executor concurrent(ExecutorService plain) {
            return new ConcurrentTaskExecutor(plain);
        }

        @Bean
        Executor redecorated() {
            return new SimpleAsyncTaskExecutor();
        }

        @Bean
        static BeanPostProcessor decorating() {
            return new BeanPostProcessor() {
                @Override
                public Object postProcessAfterInitialization(Object bean, String name) {
                    if (bean instanceof SimpleAsyncTaskExecutor threads) {
                        threads.setTaskDecorator(task -> task);
                    }
                    return bean;
                }
            };
        }
    }

    @EnableAsync
    static class Later {

        @Async("plain")
        CompletableFuture<String> get(Supplier<String> work) {
            return CompletableFuture.completedFuture(work.get());
        }

        @Async("plain")
        void run(Runnable work) {
            work.run();
        }
    }
}
