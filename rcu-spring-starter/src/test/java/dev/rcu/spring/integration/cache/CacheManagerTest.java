package dev.rcu.spring.integration.cache;

import static dev.rcu.spring.App.eventually;
import static dev.rcu.spring.ReloadResult.Outcome.REJECTED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.ReadSection;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.RedisUsers;
import dev.rcu.spring.ReloadResult;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** {@code rcu.protect=cacheManager}. */
class CacheManagerTest extends AppTest {

    private static String spec(String spec) {
        return "spring.cache.caffeine.spec: " + spec + ",recordStats";
    }

    private Prices start(String type, String yaml, String... arguments) {
        app.everything()
                .yaml(yaml)
                .arguments("--rcu.protect=cacheManager", "--spring.cache.type=" + type)
                .arguments(arguments)
                .start(Caching.class);
        return app.bean(Prices.class);
    }

    @Test
    void cachedMethodsAndMetersFollowANewSpec() {
        Prices prices = start("caffeine", spec("expireAfterWrite=0s"), "--spring.cache.cache-names=prices");
        assertThat(List.of(prices.of("tea"), prices.of("tea"))).containsExactly(1, 2);

        ReloadResult result = app.apply(spec("expireAfterWrite=1h"));

        assertThat(result.warnings()).isEmpty();
        assertThat(result.restartRequired()).isEmpty();
        assertThat(List.of(prices.of("tea"), prices.of("tea"), prices.of("tea")))
                .containsOnly(3);
        assertThat(app.bean(MeterRegistry.class)
                        .get("cache.gets")
                        .tag("result", "hit")
                        .functionCounters())
                .singleElement()
                .returns(2.0, FunctionCounter::count);
    }

    @Test
    void aSpecThatCannotMakeACacheIsRejectedBeforeTheFirstUse() {
        Prices prices = start("caffeine", spec("maximumSize=5"));

        assertThat(app.reload(spec("maximumSise=5")).outcome()).isEqualTo(REJECTED);
        assertThat(app.reload(spec("refreshAfterWrite=1m")).toString()).contains("rejected", "LoadingCache");

        app.apply(spec("maximumSize=6"));
        assertThat(app.bean(CacheManager.class).getCacheNames()).isEmpty();
        assertThat(List.of(prices.of("tea"), prices.of("tea"))).containsOnly(1);
    }

    @Test
    void anEvictionByAnOldReaderReachesTheNewCaches() {
        Prices prices = start("caffeine", spec("maximumSize=5"));
        try (ReadSection old = app.config().read()) {
            CompletableFuture.runAsync(
                            () -> {
                                app.apply(spec("maximumSize=6"));
                                assertThat(prices.of("tea")).isOne();
                            },
                            task -> new Thread(task).start())
                    .join();
            prices.change("tea");
        }
        app.awaitDrained();

        assertThat(prices.of("tea")).isEqualTo(2);
    }

    @Test
    @Tag("services")
    void redisCachesKeepTheirEntriesAndFollowANewUserAndTimeToLive() {
        try (RedisUsers users = new RedisUsers()) {
            String prefix = "rcu-" + UUID.randomUUID();
            app.with("redis");
            Prices prices = start(
                    "redis",
                    users.create(0) + "spring.cache.redis.time-to-live: 1m",
                    "--rcu.protect=redisConnectionFactory",
                    "--spring.cache.cache-names=prices",
                    "--spring.cache.redis.key-prefix=" + prefix);
            int tea = prices.of("tea");
            eventually(
                    () -> assertThat(users.admin().ttl(prefix + "prices::tea")).isBetween(1L, 60L));

            ReloadResult result = app.apply(users.create(1) + "spring.cache.redis.time-to-live: 10m");
            app.awaitDrained();
            users.revoke(0);

            assertThat(result.warnings()).isEmpty();
            assertThat(result.restartRequired()).isEmpty();
            assertThat(prices.of("tea")).isEqualTo(tea);
            prices.of("milk");
            eventually(
                    () -> assertThat(users.admin().ttl(prefix + "prices::milk")).isGreaterThan(60));
            app.close();
            users.admin().del(prefix + "prices::tea", prefix + "prices::milk");
        }
    }

    @Configuration(proxyBeanMethods = false)
    @EnableCaching
    @Import(Prices.class)
    static class Caching {}

    static class Prices {
        private final AtomicInteger loads = new AtomicInteger();

        @Cacheable("prices")
        public int of(String item) {
            return loads.incrementAndGet();
        }

        @CacheEvict("prices")
        public void change(String item) {}
    }
}
