package dev.rcu.spring.callback;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The containers of a messaging library that has no integration. */
class ListenerContainersTest extends AppTest {

    @Test
    void aContainerThatHoldsARebuiltClientIsNamed() {
        app.yaml("{broker: a, greeting: a}").start(Messaging.class, Declared.class);

        ReloadResult result = app.apply("{broker: b, greeting: a}");

        assertThat(result.restartRequired()).containsExactly("broker");
        assertThat(result.toString()).contains("listener container 'orders' is not moved");
    }

    @Test
    void aRebuiltListenerIsNoReasonToNameItsContainer() {
        app.yaml("{broker: a, greeting: a}").start(Messaging.class, Declared.class);

        assertThat(app.applyFully("{broker: a, greeting: b}").rebuilt()).containsExactly("greeter");
    }

    @Test
    void aRegistrysContainerThatHoldsTheInsideOfTheFirstClientIsNamedEachTime() {
        app.yaml("{broker: a, greeting: a}").start(Messaging.class);
        Broker inside = app.bean(Broker.class).unwrapped();
        app.bean(EndpointRegistry.class).containers.add(new QueueListenerContainer(inside, () -> {}));

        for (String broker : List.of("b", "c")) {
            assertThat(app.apply("{greeting: a, broker: %s}".formatted(broker)).toString())
                    .contains("restart required: broker", "a listener container of 'endpoints' is not moved");
        }
    }

    public interface Broker {
        Broker unwrapped();
    }

    record Direct(String address) implements Broker {
        @Override
        public Broker unwrapped() {
            return this;
        }
    }

    record Pooled(Broker unwrapped) implements Broker {}

    record QueueListenerContainer(Broker broker, Runnable messageListener) {}

    static class EndpointRegistry {
        final List<QueueListenerContainer> containers = new ArrayList<>();

        public List<QueueListenerContainer> getListenerContainers() {
            return containers;
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Messaging {
        @Bean
        @RcuProtected
        Broker broker(@Value("${broker}") String address) {
            return new Pooled(new Direct(address));
        }

        @Bean
        @RcuProtected
        Runnable greeter(@Value("${greeting}") String greeting) {
            return () -> assertThat(greeting).isNotEmpty();
        }

        @Bean
        EndpointRegistry endpoints() {
            return new EndpointRegistry();
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Declared {
        @Bean
        QueueListenerContainer orders(Broker broker, Runnable greeter) {
            return new QueueListenerContainer(broker, greeter);
        }
    }
}
