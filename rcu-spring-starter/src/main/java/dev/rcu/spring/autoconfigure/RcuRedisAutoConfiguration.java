package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.graph.Companions;
import dev.rcu.spring.graph.PartialUse;
import dev.rcu.spring.integration.redis.RedisCacheProbe;
import dev.rcu.spring.integration.redis.RedisClient;
import dev.rcu.spring.publish.Generations;
import java.util.List;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.listener.RedisMessageListenerContainer;

/** Auto-configuration for protected Redis clients. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnBean(name = RcuAutoConfiguration.GENERATIONS)
@ConditionalOnClass(RedisConnectionFactory.class)
public final class RcuRedisAutoConfiguration {

    @Bean
    static Companions rcuRedisBeans() {
        return new Companions(
                List.of("redisConnectionFactory"),
                List.of("redisTemplate", "stringRedisTemplate", "reactiveRedisTemplate", "reactiveStringRedisTemplate"),
                List.of("redis", "valkey"));
    }

    @Bean
    RedisClient rcuRedisClient(Generations generations, ListableBeanFactory beanFactory) {
        return new RedisClient(generations, beanFactory);
    }

    @Bean
    RedisCacheProbe rcuRedisCacheProbe() {
        return new RedisCacheProbe();
    }

    @Bean
    PartialUse rcuRedisListenerKeys() {
        return new PartialUse(
                RedisMessageListenerContainer.class, "spring.data.redis", List.of("spring.data.redis.listener"));
    }
}
