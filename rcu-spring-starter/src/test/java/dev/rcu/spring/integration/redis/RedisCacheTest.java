package dev.rcu.spring.integration.redis;

import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.RedisUsers;
import dev.rcu.spring.ReloadResult;
import io.lettuce.core.AclSetuserArgs;
import io.lettuce.core.protocol.CommandType;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.redis.core.StringRedisTemplate;

/** Cached results that are kept in Redis. */
@Tag("services")
class RedisCacheTest extends AppTest {

    private final RedisUsers users = new RedisUsers();
    private final String prefix = "rcu-" + UUID.randomUUID();
    private final String entry = prefix + "rates::eur";

    @AfterEach
    void removeUsers() {
        app.close();
        users.admin().del(entry);
        users.close();
    }

    private void startAndFill(String login) {
        app.with("redis")
                .everything()
                .yaml(login + "rate: one")
                .arguments(
                        "--rcu.protect=redisConnectionFactory",
                        "--spring.cache.type=redis",
                        "--spring.cache.redis.key-prefix=" + prefix)
                .start(Caching.class, Rates.class);
        assertThat(app.bean(Rates.class).of("eur")).isEqualTo("one");
        eventually(() -> assertThat(users.admin().exists(entry)).isOne());
    }

    @Test
    void aCacheThatTheUserMayNotEmptyIsNamedInTheResult() {
        String login =
                users.create(0, new AclSetuserArgs().allCommands().allKeys().removeCommand(CommandType.KEYS));
        startAndFill(login);

        ReloadResult result = app.apply(login + "rate: two");

        assertThat(result.toString()).contains("cache 'rates' cannot be emptied", "BatchStrategies.scan");
        assertThat(app.bean(Rates.class).of("eur")).isEqualTo("two");
    }

    @Test
    void onlyAChangeThatCanAlterAResultEmptiesIt() {
        String login = users.create(0);
        startAndFill(login);

        app.yaml(login + "rate: two").config().check();
        assertThat(app.applyFully(login + "rate: one\nspring.data.redis.timeout: 9s")
                        .rebuilt())
                .contains("redisConnectionFactory");
        assertThat(users.admin().exists(entry)).isOne();

        app.applyFully(login + "rate: two");
        assertThat(users.admin().exists(entry)).isZero();
    }

    @EnableCaching
    @Configuration(proxyBeanMethods = false)
    static class Caching {}

    @RcuProtected
    static class Rates {
        @Value("${rate}")
        String rate;

        @Autowired
        StringRedisTemplate redis;

        @Cacheable("rates")
        public String of(String currency) {
            return rate;
        }
    }
}
