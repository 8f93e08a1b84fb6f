package dev.rcu.spring.integration.gateway;

import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Preparer;
import dev.rcu.spring.build.Succession;
import dev.rcu.spring.graph.AskedAgain;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.springframework.cloud.gateway.config.GatewayProperties;
import org.springframework.cloud.gateway.config.PropertiesRouteDefinitionLocator;
import org.springframework.cloud.gateway.event.RefreshRoutesEvent;
import org.springframework.cloud.gateway.event.RouteDeletedEvent;
import org.springframework.cloud.gateway.route.RouteDefinition;
import org.springframework.cloud.gateway.route.RouteDefinitionLocator;
import org.springframework.cloud.gateway.route.RouteLocator;
import org.springframework.context.ApplicationContext;

/** Checks each rebuilt source of routes, and has the gateway, which caches them, ask again once it is live. */
public final class Routes implements Preparer, Callback {

    private static final List<Class<?>> SOURCES =
            List.of(RouteLocator.class, GatewayProperties.class, RouteDefinitionLocator.class);

    private final ApplicationContext context;
    private final RouteCheck check;

    public Routes(ApplicationContext context) {
        this.context = context;
        this.check = new RouteCheck(context);
    }

    /** The gateway's cache and its meter, which both listen for the refresh. */
    public static AskedAgain atEachRefresh() {
        return new AskedAgain(Set.of("cachedCompositeRouteLocator", "routeDefinitionMetrics"), SOURCES);
    }

    @Override
    public void prepare(String beanName, Object previous, Object next) {
        if (next instanceof RouteLocator locator) {
            check.check(locator);
        } else if (next instanceof GatewayProperties properties) {
            check.check(check.locatorOf(new PropertiesRouteDefinitionLocator(properties), properties));
        } else if (next instanceof RouteDefinitionLocator definitions) {
            check.check(check.locatorOf(definitions, context.getBean(GatewayProperties.class)));
        }
    }

    @Override
    public void replay(Candidate candidate) {
        List<Succession> sources = candidate.successions().stream()
                .filter(succession -> isASource(succession.next().bean))
                .toList();
        if (!sources.isEmpty()) {
            candidate.whenLive(() -> {
                sources.forEach(this::announceRemovals);
                context.publishEvent(new RefreshRoutesEvent(this));
            });
        }
    }

    private static boolean isASource(Object bean) {
        return SOURCES.stream().anyMatch(type -> type.isInstance(bean));
    }

    /** A route that has gone would otherwise keep its share of a weighted group, and that share would find no route. */
    private void announceRemovals(Succession succession) {
        Set<String> kept = idsIn(succession.next().bean);
        idsIn(succession.previous().bean).stream()
                .filter(id -> !kept.contains(id))
                .forEach(id -> context.publishEvent(new RouteDeletedEvent(this, id)));
    }

    private static Set<String> idsIn(Object source) {
        return source instanceof GatewayProperties properties
                ? properties.getRoutes().stream()
                        .filter(RouteDefinition::isEnabled)
                        .map(route -> String.valueOf(route.getId()))
                        .collect(Collectors.toSet())
                : Set.of();
    }
}
