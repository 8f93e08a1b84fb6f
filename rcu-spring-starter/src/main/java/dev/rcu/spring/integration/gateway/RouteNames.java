package dev.rcu.spring.integration.gateway;

import dev.rcu.spring.graph.Adapter;
import java.util.List;
import java.util.Set;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;

/** The gateway's locators ask its properties for the routes at each refresh, so those are the bean to protect. */
public final class RouteNames implements Adapter {

    private static final String PROPERTIES = "gatewayProperties";

    private static final Set<String> THE_GATEWAYS = Set.of(
            "cachedCompositeRouteLocator",
            "routeDefinitionRouteLocator",
            "routeDefinitionLocator",
            "propertiesRouteDefinitionLocator");

    private static final Set<String> GUESSES = Set.of("routeLocator", "routes");

    @Override
    public List<String> meantBy(String name, DefaultListableBeanFactory beanFactory) {
        boolean meant = beanFactory.containsBeanDefinition(name)
                ? THE_GATEWAYS.contains(name)
                        && String.valueOf(beanFactory.getBeanDefinition(name).getFactoryBeanName())
                                .startsWith("org.springframework.cloud.gateway.")
                : GUESSES.contains(name) && !beanFactory.containsBean(name);
        return meant && beanFactory.containsBeanDefinition(PROPERTIES) ? List.of(PROPERTIES) : List.of();
    }
}
