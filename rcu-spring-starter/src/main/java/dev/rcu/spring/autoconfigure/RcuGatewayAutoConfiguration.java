package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.graph.AskedAgain;
import dev.rcu.spring.integration.gateway.RouteNames;
import dev.rcu.spring.integration.gateway.Routes;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.cloud.gateway.config.GatewayProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;

/** Auto-configuration for Spring Cloud Gateway's routes. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnClass(GatewayProperties.class)
public final class RcuGatewayAutoConfiguration {

    @Bean
    static RouteNames rcuRouteNames() {
        return new RouteNames();
    }

    @Bean
    @ConditionalOnBean(name = RcuAutoConfiguration.GENERATIONS)
    Routes rcuRoutes(ApplicationContext context) {
        return new Routes(context);
    }

    @Bean
    AskedAgain rcuRoutesAskedAgain() {
        return Routes.atEachRefresh();
    }
}
