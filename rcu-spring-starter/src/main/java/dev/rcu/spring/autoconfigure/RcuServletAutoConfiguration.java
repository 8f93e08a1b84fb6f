package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.integration.servlet.FilterRegistrations;
import dev.rcu.spring.integration.servlet.ServletComponents;
import dev.rcu.spring.publish.Generations;
import jakarta.servlet.ServletContext;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;

/** Auto-configuration for protected filters, servlets and their registrations. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnClass(ServletContext.class)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnBean(Generations.class)
public final class RcuServletAutoConfiguration {

    @Bean
    static FilterRegistrations rcuFilterRegistrations(ProtectionPostProcessor protection) {
        return new FilterRegistrations(protection.generations());
    }

    @Bean
    ServletComponents rcuServletComponents(
            ObjectProvider<ServletContext> servletContext, FilterRegistrations registrations) {
        return new ServletComponents(servletContext, registrations);
    }
}
