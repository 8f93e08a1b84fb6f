package dev.rcu.spring.autoconfigure;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.integration.gateway.RouteNames;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;

import dev.rcu.spring.integration.gateway.Routes;
import org.springframework.cloud.gateway.config.GatewayProperties;
/** Auto-configuration for Spring Cloud Gateway's routes. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnClass(GatewayProperties.class)
public final class RcuGatewayAutoConfiguration {

    @Bean
    static RouteNames rcuRouteNames() {
        return new RouteNames();
    }

    @Bean
    @ConditionalOnBean(Generations.class)
    Routes rcuRoutes(ApplicationContext context) {
        return new Routes(context);
    }
}
