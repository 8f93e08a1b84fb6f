package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.generation.Generations;
import dev.rcu.spring.reader.RequestSections;
import jakarta.servlet.DispatcherType;
import java.util.EnumSet;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.boot.web.servlet.ServletListenerRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.core.PriorityOrdered;

/** Makes servlet requests read sections. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
class ServletReaders {

    @Bean
    FilterRegistrationBean<RequestSections> rcuRequestFilter(Generations generations) {
        FilterRegistrationBean<RequestSections> registration = new First(new RequestSections(generations.views()));
        registration.setDispatcherTypes(EnumSet.allOf(DispatcherType.class));
        registration.setOrder(Ordered.HIGHEST_PRECEDENCE);
        return registration;
    }

    @Bean
    ServletListenerRegistrationBean<RequestSections> rcuRequestListener(Generations generations) {
        return new ServletListenerRegistrationBean<>(new RequestSections(generations.views()));
    }

    /** Ahead even of other filters that ask for the highest precedence. */
    private static final class First extends FilterRegistrationBean<RequestSections> implements PriorityOrdered {
        First(RequestSections filter) {
            super(filter);
        }
    }
}
