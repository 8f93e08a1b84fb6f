package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.integration.bus.Fleet;
import dev.rcu.spring.integration.bus.RcuRollbackRemoteApplicationEvent;
import dev.rcu.spring.reload.Reloader;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.cloud.bus.BusAutoConfiguration;
import org.springframework.cloud.bus.ServiceMatcher;
import org.springframework.cloud.bus.jackson.BusJacksonAutoConfiguration;
import org.springframework.cloud.bus.jackson.RemoteApplicationEventScan;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;

/** Auto-configuration that shares rollbacks over Spring Cloud Bus. */
@AutoConfiguration(after = RcuAutoConfiguration.class, before = BusJacksonAutoConfiguration.class)
@ConditionalOnClass(BusAutoConfiguration.class)
@ConditionalOnBean(name = RcuAutoConfiguration.GENERATIONS)
@ConditionalOnBooleanProperty(name = "spring.cloud.bus.enabled", matchIfMissing = true)
@RemoteApplicationEventScan(basePackageClasses = RcuRollbackRemoteApplicationEvent.class)
public final class RcuBusAutoConfiguration {

    @Bean
    @Lazy(false)
    Fleet rcuFleet(Reloader reloader, ObjectProvider<ServiceMatcher> bus, ApplicationContext context) {
        return new Fleet(reloader.rollouts(), bus, context);
    }
}
