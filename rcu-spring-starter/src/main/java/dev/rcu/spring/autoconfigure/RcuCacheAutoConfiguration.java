package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.integration.cache.CacheClient;
import dev.rcu.spring.integration.cache.CacheMeters;
import dev.rcu.spring.publish.Generations;
import io.micrometer.core.instrument.MeterRegistry;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Auto-configuration for protected cache managers. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnBean(name = RcuAutoConfiguration.GENERATIONS)
public final class RcuCacheAutoConfiguration {

    @Bean
    CacheClient rcuCacheClient(Generations generations) {
        return new CacheClient(generations);
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(MeterRegistry.class)
    static class Metered {

        @Bean
        CacheMeters rcuCacheMeters(BeanFactory beanFactory) {
            return new CacheMeters(beanFactory);
        }
    }
}
