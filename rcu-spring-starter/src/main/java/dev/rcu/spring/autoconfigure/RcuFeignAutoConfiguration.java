package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.integration.feign.FeignClients;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.cloud.openfeign.FeignClientFactoryBean;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

/** Auto-configuration for protected Feign clients. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnClass(value = FeignClientFactoryBean.class, name = "feign.Feign")
public final class RcuFeignAutoConfiguration {

    @Bean
    static FeignClients rcuFeignClients(ConfigurableApplicationContext context) {
        return new FeignClients(context);
    }
}
