package dev.rcu.spring.autoconfigure;

import static java.util.Objects.requireNonNullElse;

import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.build.SingletonRecord;
import dev.rcu.spring.integration.cloud.LegacyBootstrap;
import dev.rcu.spring.integration.cloud.NewestRefreshScope;
import dev.rcu.spring.integration.cloud.RcuContextRefresher;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.reload.Reloader;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.cloud.autoconfigure.RefreshAutoConfiguration;
import org.springframework.cloud.context.properties.ConfigurationPropertiesBeans;
import org.springframework.cloud.context.refresh.ContextRefresher;
import org.springframework.cloud.context.scope.refresh.RefreshScope;
import org.springframework.cloud.util.ConditionalOnBootstrapDisabled;
import org.springframework.cloud.util.ConditionalOnBootstrapEnabled;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;

/** Auto-configuration that turns Spring Cloud's refresh into a reload. Spring Cloud's own beans back off. */
@AutoConfiguration(after = RcuAutoConfiguration.class, before = RefreshAutoConfiguration.class)
@ConditionalOnClass(RefreshScope.class)
@ConditionalOnBean(name = RcuAutoConfiguration.GENERATIONS)
@ConditionalOnBooleanProperty(name = "spring.cloud.refresh.enabled", matchIfMissing = true)
@EnableConfigurationProperties(RefreshAutoConfiguration.RefreshProperties.class)
public final class RcuCloudAutoConfiguration {

    @Bean
    @ConditionalOnMissingBean(RefreshScope.class)
    static NewestRefreshScope refreshScope(ProtectionPostProcessor protection) {
        return new NewestRefreshScope(protection::builder);
    }

    /** Spring Cloud rebinds the last object that it saw under each name. */
    @Bean
    SingletonRecord rcuReboundProperties(ObjectProvider<ConfigurationPropertiesBeans> records) {
        return (name, singleton) -> records.ifAvailable(record -> record.postProcessBeforeInitialization(
                requireNonNullElse(AopProxyUtils.getSingletonTarget(singleton), singleton), name));
    }

    @Bean
    @Lazy(false)
    @ConditionalOnBootstrapEnabled
    LegacyBootstrap rcuLegacyBootstrap(RcuConfig config) {
        return new LegacyBootstrap(config);
    }

    @Bean
    @Lazy(false)
    @ConditionalOnBootstrapDisabled
    @ConditionalOnMissingBean(value = ContextRefresher.class, search = SearchStrategy.CURRENT)
    RcuContextRefresher configDataContextRefresher(
            ConfigurableApplicationContext context,
            RefreshScope scope,
            RefreshAutoConfiguration.RefreshProperties properties,
            Reloader reloader,
            Generations generations) {

        return new RcuContextRefresher(context, scope, properties, reloader, generations.views());
    }
}
