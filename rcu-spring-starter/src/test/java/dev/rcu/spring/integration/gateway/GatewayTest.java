package dev.rcu.spring.integration.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.App;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.Remote;
import dev.rcu.spring.Server;
import io.micrometer.core.instrument.MeterRegistry;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.cloud.gateway.route.RouteDefinition;
import org.springframework.cloud.gateway.route.RouteDefinitionLocator;
import org.springframework.cloud.gateway.route.RouteLocator;
import org.springframework.cloud.gateway.route.builder.RouteLocatorBuilder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import reactor.core.publisher.Flux;

@Tag("libraries")
class GatewayTest {

    private static final String ROUTES = "\nspring.cloud.gateway.server.webflux.routes:";

    @TempDir
    Path folder;

    @Configuration(proxyBeanMethods = false)
    static class InCode {

        @Bean
        @RcuProtected
        RouteLocator shopRoutes(RouteLocatorBuilder builder, @Value("${shop.url}") String url) {
            return builder.routes().route(route -> route.path("/shop").uri(url)).build();
        }

        @Bean
        @RcuProtected
        RouteDefinitionLocator tillRoutes(@Value("${shop.url}") String url) {
            return () -> Flux.just(new RouteDefinition("till=" + url + ",Path=/till"));
        }

        @Bean
        RouteLocator fixedRoutes(RouteLocatorBuilder builder, @Value("${fixed.path:/fixed}") String path) {
            return builder.routes()
                    .route(route -> route.path(path).uri("no://op"))
                    .build();
        }
    }

    private static String route(String id, Remote remote, String predicates, String filter) {
        return "\n- {id: %s, uri: '%s', predicates: [%s], filters: ['%s']}"
                .formatted(id, remote.url(), predicates, filter);
    }

    private static String weighted(String id, Remote remote, int weight) {
        return route(id, remote, "Path=/w, 'Weight=group,%d'".formatted(weight), "PrefixPath=/" + id);
    }

    @Test
    void routesReachTheTrafficUnlessTheyAreWrong() throws Exception {
        try (Remote one = Remote.plain();
                Remote two = Remote.plain();
                App app = new App(folder)) {
            two.json.put("/shop", "second");
            two.json.put("/till", "second");
            app.web(Server.NETTY)
                    .with("gateway,cloud")
                    .arguments("--rcu.protect=routes", "--spring.cloud.gateway.server.webflux.metrics.enabled=true")
                    .yaml("shop.url: " + one.url() + ROUTES + route("r", one, "'Path=/x,/slow'", "PrefixPath=/a"))
                    .start(InCode.class);
            assertThat(app.get("/shop").body()).isEqualTo("/shop");
            CompletableFuture<App.Reply> slow = app.getLater("/slow");
            one.entered.join();

            String shop = "shop.url: " + two.url() + ROUTES;
            app.applyFully(shop + route("r", one, "Path=/x", "PrefixPath=/b"));
            assertThat(app.get("/shop").body()).isEqualTo("second");
            assertThat(app.get("/till").body()).isEqualTo("second");
            assertThat(routeCount(app)).isEqualTo(2);
            assertThat(app.get("/x").body()).isEqualTo("/b/x");
            one.release.complete(null);
            assertThat(slow.join().body()).isEqualTo("/a/slow");

            assertThat(app.reject(shop + route("r", one, "Pth=/x", "PrefixPath=/c")))
                    .contains("RoutePredicateFactory");
            assertThat(app.reject(shop + route("r", one, "Path=/x", "PrefxPath=/c")))
                    .contains("GatewayFilterFactory");
            app.reject(shop + route("r", one, "Path=/x", "StripPrefix=many"));
            app.reject(shop.replace(two.url(), "http://h:99999") + route("r", one, "Path=/x", "PrefixPath=/b"));
            assertThat(app.get("/x").body()).isEqualTo("/b/x");

            app.applyFully(shop + weighted("a", one, 1_000_000) + weighted("b", one, 0));
            app.reject(
                    shop + weighted("a", one, 0) + weighted("b", one, 1) + route("r", one, "Pth=/x", "PrefixPath=/c"));
            assertThat(app.get("/w").body()).isEqualTo("/a/w");
            assertThat(routeCount(app)).isEqualTo(3);
            app.applyFully(shop + weighted("b", one, 1));
            assertThat(app.get("/w").body()).isEqualTo("/b/w");

            app.yaml(shop + weighted("b", one, 1) + route("r", one, "Path=/x", "PrefixPath=/d"));
            assertThat(app.post("/actuator/refresh", "").status()).isEqualTo(200);
            assertThat(app.get("/x").body()).isEqualTo("/d/x");

            assertThat(app.apply("fixed.path: /moved\n" + shop + weighted("b", one, 1))
                            .warnings())
                    .singleElement()
                    .asString()
                    .contains("'fixedRoutes'");
        }
    }

    private static double routeCount(App app) {
        return app.bean(MeterRegistry.class)
                .get("spring.cloud.gateway.routes.count")
                .gauge()
                .value();
    }
}
