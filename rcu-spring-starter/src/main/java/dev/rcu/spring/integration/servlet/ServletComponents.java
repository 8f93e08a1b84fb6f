package dev.rcu.spring.integration.servlet;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Succession;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.generation.Life;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterConfig;
import jakarta.servlet.FilterRegistration;
import jakarta.servlet.Servlet;
import jakarta.servlet.ServletConfig;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletContextListener;
import jakarta.servlet.ServletException;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.boot.web.servlet.ServletContextInitializer;

/** Does for a rebuilt filter or servlet what the server did for the first, and names what the server cannot take back. */
public final class ServletComponents implements Callback {

    private final ObjectProvider<ServletContext> servletContext;
    private final FilterRegistrations registrations;

    public ServletComponents(ObjectProvider<ServletContext> servletContext, FilterRegistrations registrations) {
        this.servletContext = servletContext;
        this.registrations = registrations;
    }

    @Override
    public void inspect(Candidate candidate) {
        for (Succession succession : candidate.successions()) {
            Object next = succession.next().bean;
            if (next instanceof FilterRegistrationBean<?> now
                    && succession.previous().bean instanceof FilterRegistrationBean<?> before) {
                if (!mappingOf(now).equals(mappingOf(before))) {
                    candidate.warn(
                            succession, "the web server keeps the filter's first name, patterns and on/off state");
                }
                if (!registrations.follows(succession.name()) && !isSameFilter(succession)) {
                    candidate.warn(
                            succession, "the web server keeps the first filter, which is a bean; protect that instead");
                }
            } else if (next instanceof ServletContextInitializer || next instanceof ServletContextListener) {
                candidate.warn(
                        succession,
                        "the web server keeps what the first instance registered;"
                                + " protect the servlet or listener itself, or a bean that it calls");
            }
        }
    }

    private static List<Object> mappingOf(FilterRegistrationBean<?> registration) {
        return List.of(
                registration.isEnabled(),
                registration.getFilterName(),
                Set.copyOf(registration.getUrlPatterns()),
                Set.copyOf(registration.getServletNames()),
                registration.determineDispatcherTypes());
    }

    private static boolean isSameFilter(Succession succession) {
        return FilterRegistrations.filterOf(succession.next().bean)
                == FilterRegistrations.filterOf(succession.previous().bean);
    }

    @Override
    public void replay(Candidate candidate) {
        for (Succession succession : candidate.successions()) {
            if (succession.next().life.isNew()) {
                candidate.check(succession.name(), () -> initialize(succession));
            }
        }
    }

    private void initialize(Succession succession) throws ServletException {
        Object previous = succession.previous().bean;
        Object next = succession.next().bean;
        if (next instanceof Servlet servlet && previous instanceof Servlet old) {
            // Without one the server has yet to initialise it, and will do so through the proxy.
            ServletConfig config = old.getServletConfig();
            if (config != null) {
                servlet.init(config);
                destroyAtTheEnd(succession.next(), servlet::destroy);
                destroyAtTheEnd(succession.previous(), old::destroy);
            }
        } else if (next instanceof Filter filter && previous instanceof Filter old) {
            initialize(succession, old, filter, succession.name(), FilterRegistration::getInitParameters);
        } else if (next instanceof FilterRegistrationBean<?> bean
                && registrations.follows(succession.name())
                && !isSameFilter(succession)) {
            Filter old = requireNonNull(FilterRegistrations.filterOf(previous));
            Filter filter = requireNonNull(bean.getFilter(), "the registration has no filter");
            initialize(succession, old, filter, bean.getFilterName(), registered -> bean.getInitParameters());
        }
    }

    private void initialize(
            Succession succession,
            Filter old,
            Filter filter,
            String name,
            Function<FilterRegistration, Map<String, String>> parameters)
            throws ServletException {
        ServletContext context = servletContext.getIfUnique();
        FilterRegistration registered = context == null ? null : context.getFilterRegistration(name);
        if (context != null && registered != null) {
            filter.init(new Config(name, context, parameters.apply(registered)));
            destroyAtTheEnd(succession.next(), filter::destroy);
            destroyAtTheEnd(succession.previous(), old::destroy);
        }
    }

    /** The server destroys the last instance, and Spring one that is a {@link DisposableBean} by the same method. */
    private static void destroyAtTheEnd(Instance instance, Runnable destroy) {
        Life life = instance.life;
        if (!life.isBorrowed() && !(instance.bean instanceof DisposableBean) && life.claim(ServletComponents.class)) {
            life.onFarewell(destroy);
        }
    }

    private record Config(String name, ServletContext context, Map<String, String> parameters) implements FilterConfig {

        @Override
        public String getFilterName() {
            return name;
        }

        @Override
        public ServletContext getServletContext() {
            return context;
        }

        @Override
        public @Nullable String getInitParameter(String key) {
            return parameters.get(key);
        }

        @Override
        public Enumeration<String> getInitParameterNames() {
            return Collections.enumeration(parameters.keySet());
        }
    }
}
