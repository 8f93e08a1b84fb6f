package dev.rcu.spring.integration.cloud;

import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.LocalServer;
import dev.rcu.spring.Shop;
import java.io.IOException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Against a real Consul. */
@Tag("services")
class ConsulTest extends AppTest {

    private static final String KEY = "kv/config/shop/greeting";

    private void start(LocalServer consul) {
        consul.put(KEY, "one");
        app.everything()
                .with("cloud,consul")
                .yaml("""
                        spring.application.name: shop
                        spring.config.import: optional:consul:127.0.0.1:%d
                        spring.cloud.consul.config.watch: {wait-time: 1, delay: 50}
                        greeting: fallback
                        """.formatted(consul.port))
                .start(Shop.Greeter.class, CloudTest.Refreshed.class);
    }

    private String greetings() {
        return app.bean(Shop.Greeter.class).greet() + " "
                + app.bean(CloudTest.Refreshed.class).greeting();
    }

    @Test
    void itsWatchBringsABadValueToBeRejectedAndTheNextGoodOneToEveryBean() throws IOException {
        try (LocalServer consul = LocalServer.consul()) {
            start(consul);

            consul.put(KEY, "rude");
            eventually(() -> assertThat(app.log()).contains("Reload rejected"));
            assertThat(greetings()).isEqualTo("one! one");

            consul.put(KEY, "two");
            eventually(() -> assertThat(greetings()).isEqualTo("two! two"));
        }
    }

    @Test
    void whileItIsDownTheFilesDefaultDoesNotGoLive() throws IOException {
        try (LocalServer consul = LocalServer.consul()) {
            start(consul);
        }

        assertThat(app.config().reload().toString()).contains("rejected", "config/shop/");
        assertThat(greetings()).isEqualTo("one! one");
    }
}
