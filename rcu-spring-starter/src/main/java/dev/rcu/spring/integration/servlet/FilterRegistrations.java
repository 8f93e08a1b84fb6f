package dev.rcu.spring.integration.servlet;

import static java.util.Objects.requireNonNull;

import dev.rcu.ReadSection;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import dev.rcu.spring.section.ThreadViews;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.FilterConfig;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.web.servlet.FilterRegistrationBean;

/** Has a protected {@link FilterRegistrationBean} give the server a filter that calls the current registration's. */
public final class FilterRegistrations implements BeanPostProcessor {

    private final Generations generations;
    private final Set<String> following = ConcurrentHashMap.newKeySet();

    public FilterRegistrations(Generations generations) {
        this.generations = generations;
    }

    @Override
    @SuppressWarnings("unchecked") // the server asks only for a Filter
    public Object postProcessAfterInitialization(Object bean, String beanName) {
        ProtectedBean registration = generations.bean(beanName);
        if (registration != null
                && generations.views().visibleNumber() == 1
                && bean instanceof FilterRegistrationBean<?> first) {
            Filter filter = first.getFilter();
            // Boot would register a bean a second time if it did not find that very object here.
            if (filter != null && !generations.lives().isAnotherBean(filter)) {
                ((FilterRegistrationBean<Filter>) first)
                        .setFilter(new Current(filter, registration, generations.views()));
                if (first.getFilter() instanceof Current) {
                    following.add(beanName);
                }
            }
        }
        return bean;
    }

    /** The filter that the application put into a registration. */
    static @Nullable Filter filterOf(Object registration) {
        Filter filter = registration instanceof FilterRegistrationBean<?> bean ? bean.getFilter() : null;
        return filter instanceof Current current ? current.first : filter;
    }

    boolean follows(String beanName) {
        return following.contains(beanName);
    }

    private record Current(Filter first, ProtectedBean registration, ThreadViews views) implements Filter {

        private Filter filter() {
            return requireNonNull(filterOf(registration.instance()));
        }

        @Override
        public void init(FilterConfig config) throws ServletException {
            filter().init(config);
        }

        @Override
        public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
                throws IOException, ServletException {
            try (ReadSection section = views.read()) {
                filter().doFilter(request, response, chain);
            }
        }

        @Override
        public void destroy() {
            filter().destroy();
        }
    }
}
