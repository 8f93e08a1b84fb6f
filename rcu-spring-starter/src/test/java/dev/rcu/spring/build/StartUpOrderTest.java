package dev.rcu.spring.build;

import static dev.rcu.spring.App.PATIENCE;
import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuHolder;
import dev.rcu.spring.RcuProtected;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.BeanCurrentlyInCreationException;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.context.support.StaticMessageSource;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.task.SimpleAsyncTaskExecutor;

/**
 * Whichever thread is the first to ask a holder, the start ends. Spring makes the message source, as it does a web
 * server's filters, under its strict lock.
 */
class StartUpOrderTest extends AppTest {

    private static <T> CompletableFuture<T> inAnotherThread(Supplier<T> work) {
        return CompletableFuture.supplyAsync(work, task -> start(task));
    }

    private static Thread start(Runnable task) {
        Thread thread = new Thread(task);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    @ParameterizedTest
    @ValueSource(
            classes = {
                BuilderNeedsASingleton.class,
                ByWayOfAnotherBuilder.class,
                WaitsForTheBuilder.class,
                InTheBackground.class
            })
    void theStartEndsAndTheBeanIsBuiltOnce(Class<?> order) {
        assertThat(inAnotherThread(() -> app.start(Journal.class, order))).succeedsWithin(PATIENCE);

        assertThat(app.bean(Journal.class).entries()).containsExactly("built");
    }

    @Test
    void aCycleAcrossTwoThreadsFailsAsItDoesOnOne() {
        assertThat(inAnotherThread(
                        () -> NestedExceptionUtils.getMostSpecificCause(catchThrowable(() -> app.start(Cycle.class)))))
                .succeedsWithin(PATIENCE)
                .isInstanceOf(BeanCurrentlyInCreationException.class);
    }

    @RcuProtected
    record Limits(Journal journal, Clock clock) {
        Limits {
            journal.add("built");
        }
    }

    @RcuProtected
    record Quota(Limits limits) {}

    @Configuration(proxyBeanMethods = false)
    @Import({Limits.class, Quota.class})
    static class Beans {
        @Bean
        Clock clock() {
            return Clock.systemUTC();
        }
    }

    private static void askAndGetStuck(RcuHolder<?> holder) {
        Thread asking = start(holder::get);
        eventually(() -> assertThat(asking.getState()).isNotEqualTo(Thread.State.RUNNABLE));
    }

    @Import(Beans.class)
    static class BuilderNeedsASingleton {
        @Bean(AbstractApplicationContext.MESSAGE_SOURCE_BEAN_NAME)
        StaticMessageSource messages(RcuHolder<Limits> limits) {
            askAndGetStuck(limits);
            assertThat(limits.get()).isNotNull();
            return new StaticMessageSource();
        }
    }

    @Import(Beans.class)
    static class ByWayOfAnotherBuilder {
        @Bean(AbstractApplicationContext.MESSAGE_SOURCE_BEAN_NAME)
        StaticMessageSource messages(RcuHolder<Limits> limits, RcuHolder<Quota> quota) {
            List.of(limits, quota).forEach(StartUpOrderTest::askAndGetStuck);
            assertThat(quota.get().limits()).isSameAs(limits.get());
            return new StaticMessageSource();
        }
    }

    @Import(Beans.class)
    static class WaitsForTheBuilder {
        @Bean(AbstractApplicationContext.MESSAGE_SOURCE_BEAN_NAME)
        StaticMessageSource messages(RcuHolder<Limits> limits, Journal journal, Clock clock) {
            assertThat(inAnotherThread(limits::get).join().clock()).isSameAs(clock);
            return new StaticMessageSource();
        }
    }

    @Import(Beans.class)
    static class InTheBackground {
        @Bean
        Executor bootstrapExecutor(Journal journal, Clock clock) {
            return new SimpleAsyncTaskExecutor();
        }

        @Bean(bootstrap = Bean.Bootstrap.BACKGROUND)
        String warmUp(RcuHolder<Limits> limits) {
            return limits.get().toString();
        }
    }

    static class Cycle {
        private final CountDownLatch bothBegun = new CountDownLatch(2);

        @Bean(AbstractApplicationContext.MESSAGE_SOURCE_BEAN_NAME)
        StaticMessageSource messages(RcuHolder<Integer> hen, RcuHolder<Long> egg) {
            CompletableFuture<Long> unused = inAnotherThread(egg::get);
            assertThat(hen.get()).isNotNull();
            return new StaticMessageSource();
        }

        @Bean
        @RcuProtected
        Integer hen(RcuHolder<Long> egg) throws InterruptedException {
            meet();
            return egg.get().intValue();
        }

        @Bean
        @RcuProtected
        Long egg(RcuHolder<Integer> hen) throws InterruptedException {
            meet();
            return hen.get().longValue();
        }

        private void meet() throws InterruptedException {
            bothBegun.countDown();
            bothBegun.await();
        }
    }
}
