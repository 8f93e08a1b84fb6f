package dev.rcu.spring.rollout;

import static dev.rcu.spring.App.eventually;
import static dev.rcu.spring.rollout.Pages.STEPS;
import static dev.rcu.spring.rollout.Pages.onCandidate;
import static dev.rcu.spring.rollout.Pages.rollouts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.section.Pin;
import io.github.resilience4j.retry.RetryRegistry;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cloud.context.refresh.ContextRefresher;
import org.springframework.context.ApplicationListener;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Lazy;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

/** A trial changes what its own requests see, and nothing else. */
class AtPromotionTest extends AppTest {

    private List<String> journal(String prefix) {
        return app.bean(Journal.class).entries(prefix);
    }

    @Test
    void schedulesAndListenerContainersWait() {
        app.yaml("size: 1").arguments(STEPS).start(Pages.class, Jobs.class, QueueListenerContainer.class);

        app.apply("size: 2");
        eventually(() -> assertThat(journal("upkeep 2 2")).hasSizeGreaterThan(3));
        assertThat(journal("job")).containsOnly("job 1");
        assertThat(journal("consume")).containsExactly("consume 1");

        rollouts(app).promote();
        eventually(() -> assertThat(journal("job")).contains("job 2"));
        assertThat(journal("consume")).containsExactly("consume 1", "consume 2");
        int before = journal("upkeep 2 2").size();
        eventually(() -> assertThat(journal("upkeep 2 2")).hasSizeGreaterThan(before));
    }

    @Test
    void logLevelsResilience4jAndSpringCloudWaitAndFollowARollback() {
        String config = "size: %d\nlogging.level.shop.tried: %s\nresilience4j.retry.instances.shop.max-attempts: %1$d";
        app.everything().with("cloud").yaml(config.formatted(1, "warn")).arguments(STEPS);
        app.start(Pages.class, Refreshed.class);
        Supplier<List<Object>> state = () -> List.of(
                app.bean(Refreshed.class).size(),
                app.bean(RetryRegistry.class).retry("shop").getRetryConfig().getMaxAttempts(),
                LoggerFactory.getLogger("shop.tried").isDebugEnabled());
        assertThat(state.get()).containsExactly(1, 1, false);

        app.yaml(config.formatted(2, "debug"));
        assertThat(app.bean(ContextRefresher.class).refresh()).contains("size");
        app.bean(ContextRefresher.class).refresh();
        assertThat(state.get()).containsExactly(1, 1, false);

        rollouts(app).promote();
        assertThat(state.get()).containsExactly(2, 2, true);

        rollouts(app).rollBack();
        assertThat(state.get()).containsExactly(1, 1, false);
    }

    @Test
    void aLazyBeanAndACacheKeepNothingOfACandidateButItsRequestsEventsAreHeard() {
        app.yaml("size: 1").arguments(STEPS).start(Pages.class, Others.class);
        Sizes sizes = app.bean(Sizes.class);
        assertThat(sizes.get("a")).isOne();
        app.apply("size: 2");

        onCandidate(app, () -> {
            app.context().publishEvent("ordered");
            Pin pin = app.bean(Generations.class).views().currentPin();
            assertThat(pin.isHandicapped()).isFalse();
            assertThat(List.of(sizes.get("a"), sizes.get("b"), sizes.put("c"))).containsOnly(2);
            assertThat(pin.isHandicapped()).isTrue();
            return assertThat(app.bean(Copy.class).size()).isOne();
        });
        assertThat(journal("heard")).containsExactly("heard ordered");
        assertThat(sizes.get("b")).isOne();

        rollouts(app).rollBack();
        eventually(() -> assertThat(sizes.get("c")).isOne());
    }

    @RcuProtected
    @EnableScheduling
    @Import(ThreadPoolTaskScheduler.class)
    static class Jobs {

        private final int size;
        private final Journal journal;

        @SuppressWarnings("FutureReturnValueIgnored") // it ends with the instance
        Jobs(@Value("${size}") int size, Pages.Pager pager, TaskScheduler scheduler, Journal journal) {
            this.size = size;
            this.journal = journal;
            scheduler.scheduleWithFixedDelay(
                    () -> journal.add("upkeep " + size + " " + pager.size()), Duration.ofMillis(5));
        }

        @Scheduled(fixedDelay = 5)
        void run() {
            journal.add("job " + size);
        }
    }

    @RcuProtected
    static class QueueListenerContainer implements SmartLifecycle {

        private final int size;
        private final Journal journal;
        private volatile boolean running;

        QueueListenerContainer(@Value("${size}") int size, Journal journal) {
            this.size = size;
            this.journal = journal;
        }

        @Override
        public void start() {
            running = true;
            journal.add("consume " + size);
        }

        @Override
        public void stop() {
            running = false;
        }

        @Override
        public boolean isRunning() {
            return running;
        }
    }

    @org.springframework.cloud.context.config.annotation.RefreshScope
    static class Refreshed {

        @Value("${size}")
        private int size;

        int size() {
            return size;
        }
    }

    @EnableCaching
    @Configuration(proxyBeanMethods = false)
    @Import({Sizes.class, ConcurrentMapCacheManager.class})
    static class Others {

        @Bean
        @Lazy
        Copy copy(@Value("${size}") int size) {
            return new Copy(size);
        }

        @Bean
        ApplicationListener<PayloadApplicationEvent<String>> hearer(Journal journal) {
            return ApplicationListener.forPayload(text -> journal.add("heard " + text));
        }
    }

    record Copy(int size) {}

    static class Sizes {

        private final Pages.Pager pager;

        Sizes(Pages.Pager pager) {
            this.pager = pager;
        }

        @Cacheable("sizes")
        public int get(String key) {
            return pager.size();
        }

        @CachePut("sizes")
        public int put(String key) {
            return pager.size();
        }
    }
}
