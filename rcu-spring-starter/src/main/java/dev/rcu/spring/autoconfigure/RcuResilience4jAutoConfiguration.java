package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.build.Builder;
import dev.rcu.spring.graph.FollowedInPlace;
import dev.rcu.spring.graph.Housekeeping;
import dev.rcu.spring.integration.resilience4j.LastingRegistries;
import dev.rcu.spring.integration.resilience4j.RegistryTags;
import dev.rcu.spring.integration.resilience4j.Retuners;
import dev.rcu.spring.reload.Guards;
import io.github.resilience4j.common.CompositeCustomizer;
import io.github.resilience4j.core.Registry;
import io.micrometer.core.instrument.config.MeterFilter;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** Auto-configuration for an application that has a Resilience4j of its own. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnClass(Registry.class)
@ConditionalOnBean(name = RcuAutoConfiguration.GENERATIONS)
public final class RcuResilience4jAutoConfiguration {

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(CompositeCustomizer.class)
    static class Retuning {

        @Bean
        static LastingRegistries rcuLastingRegistries() {
            return new LastingRegistries();
        }

        @Bean
        Retuners rcuRetuners(ConfigurableListableBeanFactory beanFactory, Builder builder) {
            return new Retuners(beanFactory, builder);
        }

        @Bean
        FollowedInPlace rcuRetunedKeys() {
            return new FollowedInPlace("resilience4j");
        }

        /** Rebuilt whenever a {@code resilience4j.*} setting changes. */
        @Bean
        @RcuProtected
        Followed resilience4jSettings(Retuners retuners, Environment environment) {
            retuners.follow(environment);
            return new Followed();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(MeterFilter.class)
    static class Meters {

        @Bean
        RegistryTags rcuGuardTags(BeanFactory beanFactory) {
            return new RegistryTags(Guards.NAME, beanFactory);
        }
    }

    record Followed() implements Housekeeping {}
}
