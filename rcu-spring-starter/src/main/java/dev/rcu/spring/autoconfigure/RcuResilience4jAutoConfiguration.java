package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.generation.Generations;
import dev.rcu.spring.resilience.Retuners;
import io.github.resilience4j.common.CompositeCustomizer;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;

/** Auto-configuration that reloads the application's own {@code resilience4j.*} settings. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnClass(CompositeCustomizer.class)
@ConditionalOnBean(Generations.class)
public final class RcuResilience4jAutoConfiguration {

    @Bean
    Retuners rcuRetuners(ConfigurableListableBeanFactory beanFactory, Generations generations) {
        return new Retuners(beanFactory, generations);
    }

    /** Rebuilt whenever one of those settings changes. */
    @Bean
    @RcuProtected
    Followed resilience4jSettings(Retuners retuners, Environment environment) {
        retuners.follow(environment);
        return new Followed();
    }

    record Followed() {}
}
