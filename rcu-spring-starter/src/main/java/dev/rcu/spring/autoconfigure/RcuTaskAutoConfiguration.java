package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.integration.task.PoolMeters;
import dev.rcu.spring.integration.task.QueuedTasks;
import dev.rcu.spring.publish.Generations;
import io.micrometer.core.instrument.MeterRegistry;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Auto-configuration for protected executors and schedulers. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnBean(name = RcuAutoConfiguration.GENERATIONS)
public final class RcuTaskAutoConfiguration {

    @Bean
    QueuedTasks rcuQueuedTasks(Generations generations) {
        return new QueuedTasks(generations);
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(MeterRegistry.class)
    static class Metered {

        @Bean
        PoolMeters rcuPoolMeters(ObjectProvider<MeterRegistry> registries) {
            return new PoolMeters(registries);
        }
    }
}
