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
import dev.rcu.spring.actuate.RcuStallsEndpoint;
import dev.rcu.spring.generation.Generations;
import dev.rcu.spring.reload.Guards;
import dev.rcu.spring.reload.Reloader;
import io.micrometer.core.instrument.binder.MeterBinder;
import org.springframework.beans.factory.ObjectProvider;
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
import org.springframework.context.annotation.Configuration;

/** Auto-configuration for the endpoints, the health component and the meters. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnBean(Generations.class)
public final class RcuActuatorAutoConfiguration {

    @Bean
    Domains rcuDomains(Generations generations, ObjectProvider<RcuDomain> declared) {
        return new Domains(generations.domain(), declared);
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
    static class Endpoints {

        @Bean
        @ConditionalOnAvailableEndpoint
        RcuEndpoint rcuEndpoint(Generations generations, Reloader reloader, Domains domains) {
            return new RcuEndpoint(generations, reloader, domains);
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
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(HealthIndicator.class)
    static class HealthComponent {

        @Bean
        @ConditionalOnMissingBean(name = "rcuHealthIndicator")
        @ConditionalOnEnabledHealthIndicator("rcu")
        RcuHealthIndicator rcuHealthIndicator(Generations generations, Reloader reloader, Domains domains) {
            return new RcuHealthIndicator(new RcuHealth(generations, reloader, domains));
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = Boot3HealthIndicator.TYPE)
    @ConditionalOnExpression("${management.health.rcu.enabled:${management.health.defaults.enabled:true}}")
    static class Boot3HealthComponent {

        @Bean
        @ConditionalOnMissingBean(name = "rcuHealthIndicator")
        Boot3HealthIndicator rcuHealthIndicator(Generations generations, Reloader reloader, Domains domains) {
            return new Boot3HealthIndicator(new RcuHealth(generations, reloader, domains));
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
