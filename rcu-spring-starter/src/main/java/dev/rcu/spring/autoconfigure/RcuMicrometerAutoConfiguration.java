package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.integration.micrometer.InstanceMeters;
import io.micrometer.core.instrument.MeterRegistry;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;

/** Auto-configuration for the meters that protected beans register. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnClass(MeterRegistry.class)
@ConditionalOnBean(name = RcuAutoConfiguration.GENERATIONS)
public final class RcuMicrometerAutoConfiguration {

    @Bean
    static InstanceMeters rcuInstanceMeters(
            ProtectionPostProcessor protection, ConfigurableListableBeanFactory beanFactory) {
        return new InstanceMeters(protection.builder(), (DefaultListableBeanFactory) beanFactory);
    }
}
