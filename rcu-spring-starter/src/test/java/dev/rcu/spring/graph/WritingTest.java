package dev.rcu.spring.graph;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.RcuProtected;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Beans that write into the beans that they are given. */
class WritingTest extends AppTest {

    @Test
    void aServiceThatKeepsTheInstanceItselfIsNamed() {
        app.yaml("name: a").start(Registry.class, Registering.class);

        assertThat(app.apply("name: b").warnings())
                .singleElement()
                .asString()
                .contains("Registry' keeps the old instance");
    }

    @Test
    void aCandidateNeverWritesIntoTheBuilderThatLiveBeansHave() {
        app.yaml("token: good").start(Shared.class);
        ClientBuilder first = app.bean(ClientBuilder.class);

        app.yaml("token: dry").config().check();
        assertThat(app.apply("token: next").warnings()).isEmpty();

        assertThat(first.parts).containsExactly("good");
        assertThat(app.bean(Supplier.class).get()).isEqualTo(List.of("next"));
    }

    @Test
    void aBeanIsRebuiltWithTheOneThatFillsIt() {
        app.yaml("route: a").start(Table.class, Route.class);

        app.yaml("route: dry").config().check();
        assertThat(app.bean(Table.class).routes()).containsExactly("a");

        assertThat(app.apply("route: b").warnings()).isEmpty();
        assertThat(app.bean(Table.class).routes()).containsExactly("b");
    }

    @Configuration
    static class Shared {
        @Bean
        ClientBuilder builder() {
            return new ClientBuilder();
        }

        @Bean
        @RcuProtected
        Supplier<List<String>> client(ClientBuilder builder, @Value("${token}") String token) {
            builder.parts.add(token);
            return () -> builder.parts;
        }
    }

    @RcuProtected
    static class Table {
        private final List<String> routes = new CopyOnWriteArrayList<>();

        void add(String route) {
            routes.add(route);
        }

        List<String> routes() {
            return routes;
        }
    }

    @RcuProtected
    static class Route {
        Route(Table table, @Value("${route}") String route) {
            table.add(route);
        }
    }

    static final class ClientBuilder {
        private final List<String> parts = new ArrayList<>();
    }

    static class Registry {
        final List<Object> members = new CopyOnWriteArrayList<>();
    }

    @RcuProtected
    static class Registering {
        Registering(Registry registry, @Value("${name}") String name) {
            registry.members.add(this);
        }
    }
}
