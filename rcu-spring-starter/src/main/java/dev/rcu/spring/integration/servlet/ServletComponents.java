package dev.rcu.spring.integration.servlet;

import static dev.rcu.spring.integration.servlet.Registrations.parametersOf;
import static java.util.Objects.requireNonNull;

import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Succession;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.generation.Life;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterRegistration;
import jakarta.servlet.MultipartConfigElement;
import jakarta.servlet.Servlet;
import jakarta.servlet.ServletConfig;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletContextListener;
import jakarta.servlet.ServletException;
import java.util.List;
import java.util.Set;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.boot.web.servlet.RegistrationBean;
import org.springframework.boot.web.servlet.ServletContextInitializer;
import org.springframework.boot.web.servlet.ServletRegistrationBean;

/** Does for a rebuilt filter or servlet what the server did for the first, and names what the server cannot take back. */
public final class ServletComponents implements Callback {

    private final ListableBeanFactory beanFactory;
    private final Generations generations;
    private final Registrations registrations;

    public ServletComponents(ListableBeanFactory beanFactory, Generations generations, Registrations registrations) {
        this.beanFactory = beanFactory;
        this.generations = generations;
        this.registrations = registrations;
    }

    @Override
    public void inspect(Candidate candidate) {
        for (Succession succession : candidate.successions()) {
            Object next = succession.next().bean;
            Object component = Registrations.componentOf(next);
            if (!mappingOf(next).equals(mappingOf(succession.previous().bean))) {
                candidate.warn(succession, "the web server keeps the first name, patterns, limits and on/off state");
            }
            if (next instanceof ServletContextListener || component instanceof ServletContextListener) {
                candidate.warn(
                        succession,
                        "the web server calls contextInitialized() once, and what that set up stays;"
                                + " do it in an @EventListener for ApplicationReadyEvent");
            } else if (next instanceof ServletContextInitializer && !isFollowed(succession)) {
                candidate.warn(
                        succession,
                        "the web server keeps what the first instance registered;"
                                + " protect the filter, servlet or listener itself, or a bean that it calls");
            }
        }
    }

    private boolean isFollowed(Succession succession) {
        Object before = Registrations.componentOf(succession.previous().bean);
        Object now = Registrations.componentOf(succession.next().bean);
        return registrations.follows(succession.name())
                || (now != null
                        && now == before
                        && parametersOf(succession.next().bean).equals(parametersOf(succession.previous().bean)));
    }

    private static List<Object> mappingOf(Object bean) {
        if (bean instanceof FilterRegistrationBean<?> filter) {
            return List.of(
                    filter.isEnabled(),
                    filter.getFilterName(),
                    Set.copyOf(filter.getUrlPatterns()),
                    Set.copyOf(filter.getServletNames()),
                    filter.determineDispatcherTypes());
        }
        if (bean instanceof ServletRegistrationBean<?> servlet) {
            MultipartConfigElement uploads = servlet.getMultipartConfig();
            return List.of(
                    servlet.isEnabled(),
                    servlet.getServletName(),
                    Set.copyOf(servlet.getUrlMappings()),
                    uploads == null
                            ? List.of()
                            : List.of(uploads.getLocation(), uploads.getMaxFileSize(), uploads.getMaxRequestSize()));
        }
        return bean instanceof RegistrationBean other ? List.of(other.isEnabled()) : List.of();
    }

    @Override
    public void replay(Candidate candidate) {
        for (Succession succession : candidate.successions()) {
            if (succession.next().life.isNew()) {
                candidate.check(succession.name(), () -> initialize(succession, candidate));
            }
        }
    }

    private void initialize(Succession succession, Candidate candidate) throws ServletException {
        boolean registered = registrations.follows(succession.name());
        Object bean = succession.next().bean;
        Object previous =
                registered ? Registrations.componentOf(succession.previous().bean) : succession.previous().bean;
        Object next = registered ? requireNonNull(Registrations.componentOf(bean), "it registers nothing") : bean;
        if (next == previous) {
            return;
        }
        if (next instanceof Servlet servlet && previous instanceof Servlet old) {
            if (old.getServletConfig() != null) {
                initialize(succession, old, servlet);
            } else {
                // The server has yet to initialise it, and may do so just before the new one goes live.
                candidate.whenLive(() -> catchUp(succession, old, servlet));
            }
        } else if (next instanceof Filter filter && previous instanceof Filter old) {
            ServletContext context =
                    beanFactory.getBeanProvider(ServletContext.class).getIfUnique();
            String name =
                    bean instanceof FilterRegistrationBean<?> own ? own.getFilterName() : nameOfFilter(succession);
            FilterRegistration known = context == null ? null : context.getFilterRegistration(name);
            if (context != null && known != null) {
                filter.init(new ComponentConfig(
                        name, context, registered ? parametersOf(bean) : known.getInitParameters()));
                destroyAtTheEnd(succession.next(), filter::destroy);
                destroyAtTheEnd(succession.previous(), old::destroy);
            }
        }
    }

    private void catchUp(Succession succession, Servlet old, Servlet servlet) {
        if (old.getServletConfig() != null && servlet.getServletConfig() == null) {
            try {
                initialize(succession, old, servlet);
            } catch (ServletException e) {
                throw new IllegalStateException(e);
            }
        }
    }

    private void initialize(Succession succession, Servlet old, Servlet servlet) throws ServletException {
        ServletConfig config = old.getServletConfig();
        servlet.init(
                registrations.follows(succession.name())
                        ? Registrations.configOf(succession.next().bean, config)
                        : config);
        destroyAtTheEnd(succession.next(), servlet::destroy);
        destroyAtTheEnd(succession.previous(), old::destroy);
    }

    /** Its bean's, unless a registration bean has given it another. */
    private String nameOfFilter(Succession succession) {
        ProtectedBean filter = generations.beans().get(succession.next().index);
        for (FilterRegistrationBean<?> registration : beanFactory
                .getBeansOfType(FilterRegistrationBean.class, false, false)
                .values()) {
            Object held = Registrations.componentOf(registration);
            if (held != null && filter.hasProxy(held)) {
                return registration.getFilterName();
            }
        }
        return succession.name();
    }

    /** The server destroys the last instance, and Spring one that is a {@link DisposableBean} by the same method. */
    private static void destroyAtTheEnd(Instance instance, Runnable destroy) {
        Life life = instance.life;
        if (!life.isBorrowed() && !(instance.bean instanceof DisposableBean) && life.claim(ServletComponents.class)) {
            life.onFarewell(destroy);
        }
    }
}
