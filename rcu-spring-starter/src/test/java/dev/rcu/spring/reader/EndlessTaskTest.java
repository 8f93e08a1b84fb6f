package dev.rcu.spring.reader;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.ReadSection;
import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Gate;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.Shop;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.Lifecycle;
import org.springframework.context.annotation.Bean;
import org.springframework.context.event.EventListener;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.support.ContextPropagatingTaskDecorator;
import org.springframework.scheduling.SchedulingAwareRunnable;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** Work that may never end holds no generation, even if it is begun inside a section. */
class EndlessTaskTest extends AppTest {

    private final Gate gate = new Gate();
    private int host;

    private void assertFollowsReloads(Consumer<Runnable> begin) {
        CompletableFuture<String> seen = new CompletableFuture<>();
        try (ReadSection section = app.config().read()) {
            begin.accept(() -> {
                gate.pass();
                seen.complete(app.bean(Shop.Link.class).host());
            });
        }
        gate.awaitArrival();

        app.apply(Shop.config(1, "hello", "h" + ++host));
        gate.release();

        assertThat(seen).succeedsWithin(App.PATIENCE).isEqualTo("h" + host);
    }

    @ParameterizedTest
    @ValueSource(strings = {"pool", "threads"})
    void aLoopThatASectionBeginsFollowsReloads(String name) {
        app.yaml(Shop.config(1, "hello", "h0")).start(Shop.class, Propagating.class);
        Executor executor = app.context().getBean(name, Executor.class);

        assertFollowsReloads(loop -> new Feed(executor, loop).start());
        assertFollowsReloads(loop -> new QueueListenerContainer(executor, loop).addConsumer());
        assertFollowsReloads(loop -> executor.execute(new LongLived(loop)));
    }

    @Test
    void aLoopThatAStartUpEventBeginsLetsTheFirstGenerationClose() {
        app.yaml(Shop.config(1, "hello", "a")).start(Shop.class, Propagating.class, Gate.class, WhenReady.class);
        Gate inLoop = app.bean(Gate.class);
        inLoop.awaitArrival();

        app.apply(Shop.config(1, "hello", "b"));
        app.awaitIdle();

        assertThat(app.closed()).containsExactly("close a");
        assertThat(app.bean(ThreadPoolTaskExecutor.class)
                        .getThreadPoolExecutor()
                        .getCompletedTaskCount())
                .isZero();
        inLoop.openForGood();
    }

    /** Micrometer's snapshots are a second way for a pin to reach a task. */
    static class Propagating {

        @Bean
        ThreadPoolTaskExecutor pool() {
            ThreadPoolTaskExecutor pool = new ThreadPoolTaskExecutor();
            pool.setTaskDecorator(new ContextPropagatingTaskDecorator());
            return pool;
        }

        @Bean
        SimpleAsyncTaskExecutor threads() {
            SimpleAsyncTaskExecutor threads = new SimpleAsyncTaskExecutor();
            threads.setTaskDecorator(new ContextPropagatingTaskDecorator());
            return threads;
        }
    }

    static class Feed implements Lifecycle {

        final Executor executor;
        final Runnable loop;

        Feed(Executor executor, Runnable loop) {
            this.executor = executor;
            this.loop = loop;
        }

        @Override
        public void start() {
            executor.execute(loop);
        }

        @Override
        public void stop() {}

        @Override
        public boolean isRunning() {
            return false;
        }
    }

    static class QueueListenerContainer extends Feed {

        QueueListenerContainer(Executor executor, Runnable loop) {
            super(executor, loop);
        }

        void addConsumer() {
            CompletableFuture<Void> unused = CompletableFuture.runAsync(loop, executor);
        }
    }

    record LongLived(Runnable loop) implements SchedulingAwareRunnable {

        @Override
        public void run() {
            loop.run();
        }

        @Override
        public boolean isLongLived() {
            return true;
        }
    }

    @RcuProtected
    static class WhenReady {

        private final ThreadPoolTaskExecutor pool;
        private final Gate gate;

        WhenReady(ThreadPoolTaskExecutor pool, Gate gate) {
            this.pool = pool;
            this.gate = gate;
        }

        @EventListener(ApplicationReadyEvent.class)
        void begin() {
            pool.execute(gate::pass);
        }
    }
}
