package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.integration.servlet.Registrations;
import dev.rcu.spring.integration.servlet.ServletComponents;
import dev.rcu.spring.publish.Generations;
import jakarta.servlet.ServletContext;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;

/** Auto-configuration for protected filters, servlets and their registrations. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnClass(ServletContext.class)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnBean(name = RcuAutoConfiguration.GENERATIONS)
public final class RcuServletAutoConfiguration {

    @Bean
    static Registrations rcuServletRegistrations(ProtectionPostProcessor protection) {
        return new Registrations(protection.generations());
    }

    @Bean
    ServletComponents rcuServletComponents(
            ListableBeanFactory beanFactory, Generations generations, Registrations registrations) {
        return new ServletComponents(beanFactory, generations, registrations);
    }
}
