package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.RcuFailureRule;
import dev.rcu.spring.RcuJudge;
import dev.rcu.spring.build.BindingObserver;
import dev.rcu.spring.build.BoundInputs;
import dev.rcu.spring.build.Builder;
import dev.rcu.spring.build.Client;
import dev.rcu.spring.build.Handovers;
import dev.rcu.spring.callback.CachedResults;
import dev.rcu.spring.callback.Clients;
import dev.rcu.spring.callback.HiddenLifecycles;
import dev.rcu.spring.callback.ListenerContainers;
import dev.rcu.spring.callback.ListenerMethods;
import dev.rcu.spring.callback.ProtectedListeners;
import dev.rcu.spring.callback.UsedOnce;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.reload.DisabledConfig;
import dev.rcu.spring.reload.EnabledConfig;
import dev.rcu.spring.reload.Guards;
import dev.rcu.spring.reload.ReloadLifecycle;
import dev.rcu.spring.reload.Reloader;
import dev.rcu.spring.reload.Watcher;
import dev.rcu.spring.rollout.TrafficSplit;
import java.time.Duration;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Role;
import org.springframework.core.env.Environment;

/** Auto-configuration for protected beans and reloads. */
@AutoConfiguration
public final class RcuAutoConfiguration {

    /** The bean that exists if the starter is enabled. A condition finds it by name without looking at all the others. */
    static final String GENERATIONS = "rcuGenerations";

    @Bean
    static ProtectionPostProcessor rcuProtectionPostProcessor(ConfigurableApplicationContext context) {
        return new ProtectionPostProcessor(context);
    }

    @Bean
    @ConditionalOnBooleanProperty(name = "rcu.enabled", havingValue = false)
    RcuConfig rcuConfig() {
        return new DisabledConfig();
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnBooleanProperty(name = "rcu.enabled", matchIfMissing = true)
    @Import(SectionConfiguration.class)
    static class Enabled {

        @Bean(GENERATIONS)
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static Generations rcuGenerations(ProtectionPostProcessor protection) {
            return protection.generations();
        }

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static Builder rcuBuilder(ProtectionPostProcessor protection) {
            return protection.builder();
        }

        @Bean
        Guards rcuGuards(Environment environment) {
            return new Guards(RcuProperties.from(environment).reloadSettings());
        }

        @Bean
        TrafficSplit rcuTrafficSplit(
                Generations generations, ObjectProvider<RcuJudge> judges, ObjectProvider<RcuFailureRule> rules) {
            return new TrafficSplit(generations.views(), judges, rules);
        }

        @Bean
        RolloutProperties rcuRolloutProperties(Environment environment) {
            return new RolloutProperties(environment);
        }

        @Bean
        Reloader rcuReloader(
                Builder builder,
                ConfigurableApplicationContext context,
                Guards guards,
                TrafficSplit traffic,
                RolloutProperties rollout) {
            return new Reloader(builder, context, guards, traffic, rollout::settings);
        }

        @Bean
        RcuConfig rcuConfig(Generations generations, Reloader reloader) {
            return new EnabledConfig(generations.views(), reloader);
        }

        @Bean
        StallSettings rcuStallSettings(Generations generations, Reloader reloader, Environment environment) {
            StallSettings settings = new StallSettings(generations.domain(), environment);
            settings.apply();
            reloader.onResult(result -> settings.apply());
            return settings;
        }

        @Bean
        Watcher rcuWatcher(Generations generations, Reloader reloader, Guards guards) {
            return new Watcher(generations, reloader, guards);
        }

        @Bean
        Clients rcuClients(ObjectProvider<Client<?>> clients) {
            return new Clients(clients);
        }

        @Bean
        Handovers rcuHandovers(ConfigurableListableBeanFactory beanFactory) {
            return new Handovers(beanFactory);
        }

        @Bean
        ProtectedListeners rcuListeners(Generations generations, ConfigurableApplicationContext context) {
            return new ProtectedListeners(generations, context);
        }

        @Bean
        static ListenerMethods rcuListenerMethods(ConfigurableListableBeanFactory beanFactory) {
            return new ListenerMethods(beanFactory);
        }

        @Bean
        HiddenLifecycles rcuHiddenLifecycles(Generations generations, ConfigurableListableBeanFactory beanFactory) {
            return new HiddenLifecycles(generations, beanFactory);
        }

        @Bean
        CachedResults rcuCachedResults(Generations generations, ConfigurableListableBeanFactory beanFactory) {
            return new CachedResults(generations, beanFactory);
        }

        @Bean
        ListenerContainers rcuListenerContainers(
                Generations generations,
                ConfigurableListableBeanFactory beanFactory,
                ObjectProvider<Client<?>> clients) {
            return new ListenerContainers(generations, beanFactory, clients);
        }

        @Bean
        UsedOnce rcuUsedOnce(Generations generations, ConfigurableListableBeanFactory beanFactory) {
            return new UsedOnce(generations, beanFactory);
        }

        @Bean
        ReloadLifecycle rcuLifecycle(
                ProtectionPostProcessor protection, Reloader reloader, ConfigurableApplicationContext context) {
            protection.connectExecutors(context);
            Duration timeout = new OwnSettings<>(context.getEnvironment(), "rcu.shutdown", RcuProperties.Shutdown.class)
                    .bind()
                    .timeout();
            return new ReloadLifecycle(protection.generations(), reloader, context, timeout);
        }

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static BindingObserver rcuBindingObserver(Builder builder) {
            return new BindingObserver(builder);
        }

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static BoundInputs rcuBoundInputs(Builder builder, ApplicationContext context) {
            return new BoundInputs(builder, context);
        }
    }
}
