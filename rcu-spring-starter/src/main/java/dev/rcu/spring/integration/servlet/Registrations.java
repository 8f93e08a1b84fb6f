package dev.rcu.spring.integration.servlet;

import static java.util.Objects.requireNonNull;

import dev.rcu.ReadSection;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import dev.rcu.spring.section.ThreadViews;
import jakarta.servlet.Filter;
import jakarta.servlet.Servlet;
import jakarta.servlet.ServletConfig;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.EventListener;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.web.servlet.DynamicRegistrationBean;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.boot.web.servlet.ServletListenerRegistrationBean;
import org.springframework.boot.web.servlet.ServletRegistrationBean;
import org.springframework.util.ClassUtils;

/**
 * Has a protected registration bean give the server a stand-in for its component: its filter, servlet or listener. The
 * stand-in calls the current registration's.
 */
public final class Registrations implements BeanPostProcessor {

    private static final String SERVLET_API = "jakarta.servlet.";

    private final Generations generations;
    private final Set<String> following = ConcurrentHashMap.newKeySet();

    public Registrations(Generations generations) {
        this.generations = generations;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String beanName) {
        ProtectedBean registration = generations.bean(beanName);
        Object first = registration == null ? null : held(bean);
        if (registration != null && first != null && generations.views().visibleNumber() == 1 && mayHide(first)) {
            Class<?>[] roles = ClassUtils.getAllInterfacesAsSet(first).stream()
                    .flatMap(type -> Stream.concat(Stream.of(type), Stream.of(type.getInterfaces())))
                    .filter(type -> type.getName().startsWith(SERVLET_API))
                    .distinct()
                    .toArray(Class<?>[]::new);
            Object standIn = Proxy.newProxyInstance(
                    Filter.class.getClassLoader(), roles, new Current(first, registration, generations.views()));
            if (roles.length > 0 && replace(bean, standIn)) {
                following.add(beanName);
            }
        }
        return bean;
    }

    /** Boot would register a bean a second time if it did not find that very object. The server reads a servlet's annotations. */
    private boolean mayHide(Object component) {
        return !generations.lives().isAnotherBean(component)
                && !(component instanceof Servlet
                        && Stream.of(component.getClass().getAnnotations())
                                .anyMatch(found ->
                                        found.annotationType().getName().startsWith(SERVLET_API)));
    }

    @SuppressWarnings({"unchecked", "ReferenceEquality"}) // the server asks only for the interface
    private static boolean replace(Object registration, Object standIn) {
        if (registration instanceof FilterRegistrationBean<?> bean && standIn instanceof Filter filter) {
            // Boot chooses them by the filter's class.
            bean.setDispatcherTypes(bean.determineDispatcherTypes());
            ((FilterRegistrationBean<Filter>) bean).setFilter(filter);
        } else if (registration instanceof ServletRegistrationBean<?> bean && standIn instanceof Servlet servlet) {
            ((ServletRegistrationBean<Servlet>) bean).setServlet(servlet);
        } else if (registration instanceof ServletListenerRegistrationBean<?> bean
                && standIn instanceof EventListener listener) {
            ((ServletListenerRegistrationBean<EventListener>) bean).setListener(listener);
        }
        // A subclass may keep its own.
        return held(registration) == standIn;
    }

    private static @Nullable Object held(Object registration) {
        if (registration instanceof FilterRegistrationBean<?> bean) {
            return bean.getFilter();
        }
        if (registration instanceof ServletRegistrationBean<?> bean) {
            return bean.getServlet();
        }
        return registration instanceof ServletListenerRegistrationBean<?> bean ? bean.getListener() : null;
    }

    /** What the application put into a registration. */
    static @Nullable Object componentOf(Object registration) {
        Object held = held(registration);
        return held != null
                        && Proxy.isProxyClass(held.getClass())
                        && Proxy.getInvocationHandler(held) instanceof Current current
                ? current.first
                : held;
    }

    static Map<String, String> parametersOf(Object bean) {
        return bean instanceof DynamicRegistrationBean<?> registration ? registration.getInitParameters() : Map.of();
    }

    static ServletConfig configOf(Object registration, ServletConfig servers) {
        return new ComponentConfig(servers.getServletName(), servers.getServletContext(), parametersOf(registration));
    }

    boolean follows(String beanName) {
        return following.contains(beanName);
    }

    private record Current(Object first, ProtectedBean registration, ThreadViews views) implements InvocationHandler {

        @Override
        public @Nullable Object invoke(Object standIn, Method method, Object @Nullable [] arguments) throws Throwable {
            Object[] given = arguments == null ? new Object[0] : arguments;
            if (method.getDeclaringClass() == Object.class) {
                return method.getName().equals("equals") ? standIn == given[0] : method.invoke(first);
            }
            try (ReadSection section = views.read()) {
                Object component = requireNonNull(componentOf(registration.instance()));
                if (given.length == 1 && given[0] instanceof ServletConfig config && views.visibleNumber() > 1) {
                    // A servlet is initialised by its first request, which may come after a reload.
                    given[0] = configOf(registration.instance(), config);
                }
                return AopUtils.invokeJoinpointUsingReflection(component, method, given);
            }
        }
    }
}
