package dev.rcu.spring.autoconfigure;

import dev.rcu.RcuDomain;
import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.actuate.Boot3HealthIndicator;
import dev.rcu.spring.actuate.Domains;
import dev.rcu.spring.actuate.RcuEndpoint;
import dev.rcu.spring.actuate.RcuHealth;
import dev.rcu.spring.actuate.RcuHealthIndicator;
import dev.rcu.spring.actuate.RcuMetrics;
import dev.rcu.spring.actuate.RcuReloadEndpoint;
import dev.rcu.spring.actuate.RcuReloadWebExtension;
import dev.rcu.spring.actuate.RcuRolloutEndpoint;
import dev.rcu.spring.actuate.RcuStallsEndpoint;
import dev.rcu.spring.build.Builder;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.reload.Guards;
import dev.rcu.spring.reload.Reloader;
import io.micrometer.core.instrument.binder.MeterBinder;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.actuate.autoconfigure.endpoint.expose.EndpointExposure;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnExpression;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.util.ClassUtils;

/** Auto-configuration for the endpoints, the health component and the meters. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnBean(name = RcuAutoConfiguration.GENERATIONS)
public final class RcuActuatorAutoConfiguration {

    private static final String HEALTH_INDICATOR = "rcuHealthIndicator";

    @Bean
    Domains rcuDomains(Generations generations, ObjectProvider<RcuDomain> declared) {
        return new Domains(generations.domain(), declared);
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
    static class Endpoints {

        @Bean
        @ConditionalOnAvailableEndpoint
        RcuEndpoint rcuEndpoint(Builder builder, Reloader reloader, Domains domains) {
            return new RcuEndpoint(builder, reloader, domains);
        }

        @Bean
        @ConditionalOnAvailableEndpoint
        RcuStallsEndpoint rcuStallsEndpoint(Domains domains) {
            return new RcuStallsEndpoint(domains);
        }

        @Bean
        @ConditionalOnAvailableEndpoint
        RcuReloadEndpoint rcuReloadEndpoint(RcuConfig config) {
            return new RcuReloadEndpoint(config);
        }

        @Bean
        @ConditionalOnAvailableEndpoint(exposure = EndpointExposure.WEB)
        RcuReloadWebExtension rcuReloadWebExtension(RcuReloadEndpoint endpoint, Generations generations) {
            return new RcuReloadWebExtension(endpoint, generations.views());
        }

        @Bean
        @ConditionalOnAvailableEndpoint
        @Conditional(OnReloadsAllowed.class)
        RcuRolloutEndpoint rcuRolloutEndpoint(Reloader reloader) {
            return new RcuRolloutEndpoint(reloader.rollouts());
        }

        @Bean
        @ConditionalOnAvailableEndpoint(exposure = EndpointExposure.WEB)
        @Conditional(OnReloadsAllowed.class)
        RcuRolloutEndpoint.WebExtension rcuRolloutWebExtension(RcuRolloutEndpoint endpoint) {
            return new RcuRolloutEndpoint.WebExtension(endpoint);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(HealthIndicator.class)
    static class HealthComponent {

        @Bean
        @ConditionalOnMissingBean(name = HEALTH_INDICATOR)
        @ConditionalOnEnabledHealthIndicator("rcu")
        RcuHealthIndicator rcuHealthIndicator(Generations generations, Reloader reloader, Domains domains) {
            return new RcuHealthIndicator(new RcuHealth(generations, reloader, domains));
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = Boot3HealthIndicator.TYPE)
    @ConditionalOnExpression("${management.health.rcu.enabled:${management.health.defaults.enabled:true}}")
    @Import(Boot3HealthType.class)
    static class Boot3HealthComponent {

        @Bean
        @ConditionalOnMissingBean(name = HEALTH_INDICATOR)
        Boot3HealthIndicator rcuHealthIndicator(Generations generations, Reloader reloader, Domains domains) {
            return new Boot3HealthIndicator(new RcuHealth(generations, reloader, domains));
        }
    }

    /**
     * Says what that factory bean makes. Spring would otherwise create it to find out, in the middle of any look-up by
     * type, which may be one for the very beans that it needs.
     */
    static class Boot3HealthType implements ImportBeanDefinitionRegistrar {

        @Override
        public void registerBeanDefinitions(AnnotationMetadata metadata, BeanDefinitionRegistry registry) {
            if (registry.containsBeanDefinition(HEALTH_INDICATOR)) {
                Class<?> type = ClassUtils.resolveClassName(
                        Boot3HealthIndicator.TYPE, getClass().getClassLoader());
                registry.getBeanDefinition(HEALTH_INDICATOR).setAttribute(FactoryBean.OBJECT_TYPE_ATTRIBUTE, type);
            }
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(MeterBinder.class)
    static class Meters {

        @Bean
        RcuMetrics rcuMetrics(Generations generations, Reloader reloader, Domains domains) {
            return new RcuMetrics(generations, reloader, domains);
        }

        @Bean
        Guards.Meters rcuGuardMetrics(Guards guards) {
            return new Guards.Meters(guards);
        }
    }
}
