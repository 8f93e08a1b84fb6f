package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.integration.http.ClientIngredients;
import dev.rcu.spring.integration.http.HttpClients;
import dev.rcu.spring.integration.http.ServiceGroups;
import dev.rcu.spring.publish.Generations;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.service.registry.HttpServiceProxyRegistry;
import org.springframework.web.util.UriTemplateHandler;

/** Auto-configuration for protected HTTP clients. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnClass(UriTemplateHandler.class)
public final class RcuHttpAutoConfiguration {

    @Bean
    static ClientIngredients rcuHttpClientIngredients() {
        return new ClientIngredients();
    }

    @Bean
    @ConditionalOnBean(name = RcuAutoConfiguration.GENERATIONS)
    HttpClients rcuHttpClients(Generations generations) {
        return new HttpClients(generations.lives());
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(HttpServiceProxyRegistry.class)
    static class Groups {

        @Bean
        static ServiceGroups rcuHttpServiceGroups() {
            return new ServiceGroups();
        }
    }
}
