package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.build.Builder;
import dev.rcu.spring.integration.ssl.BundleFollower;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

/** Auto-configuration for the SSL bundles that protected beans are built from. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnBean(name = RcuAutoConfiguration.GENERATIONS)
public final class RcuSslAutoConfiguration {

    @Bean
    static BundleFollower rcuSslBundles(Builder builder, ConfigurableApplicationContext context) {
        return new BundleFollower(builder, context);
    }
}
