package dev.rcu.spring.integration.gateway;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.build.Urls;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.cloud.gateway.config.GatewayProperties;
import org.springframework.cloud.gateway.filter.factory.GatewayFilterFactory;
import org.springframework.cloud.gateway.handler.predicate.RoutePredicateFactory;
import org.springframework.cloud.gateway.route.CompositeRouteDefinitionLocator;
import org.springframework.cloud.gateway.route.Route;
import org.springframework.cloud.gateway.route.RouteDefinitionLocator;
import org.springframework.cloud.gateway.route.RouteDefinitionRouteLocator;
import org.springframework.cloud.gateway.route.RouteLocator;
import org.springframework.cloud.gateway.support.ConfigurationService;
import org.springframework.core.convert.ConversionService;
import org.springframework.validation.Validator;
import reactor.core.publisher.Flux;

/** Makes routes as the gateway would, which does so only at a refresh, and then merely logs what is wrong. */
final class RouteCheck {

    private final ListableBeanFactory beans;

    RouteCheck(ListableBeanFactory beans) {
        this.beans = beans;
    }

    RouteLocator locatorOf(RouteDefinitionLocator definitions, GatewayProperties properties) {
        // It has no publisher, because the gateway's own would hand a candidate's weights and rate limits to live
        // filters.
        ConfigurationService binder = new ConfigurationService(
                beans,
                () -> beans.getBean("webFluxConversionService", ConversionService.class),
                () -> beans.getBeanProvider(Validator.class).getIfAvailable());
        return new RouteDefinitionRouteLocator(
                new CompositeRouteDefinitionLocator(Flux.just(definitions)),
                beans.getBeanProvider(RoutePredicateFactory.class)
                        .orderedStream()
                        .toList(),
                beans.getBeanProvider(GatewayFilterFactory.class)
                        .orderedStream()
                        .toList(),
                properties,
                binder);
    }

    void check(RouteLocator locator) {
        for (Route route : requireNonNull(locator.getRoutes().collectList().block())) {
            // Any other scheme may be for a filter of the application's.
            String url = route.getUri().toString();
            if (url.startsWith("http") && !Urls.isWellFormed(url)) {
                throw new IllegalArgumentException(Urls.MALFORMED);
            }
        }
    }
}
