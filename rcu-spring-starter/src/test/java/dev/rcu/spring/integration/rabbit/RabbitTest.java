package dev.rcu.spring.integration.rabbit;

import static dev.rcu.spring.App.eventually;
import static dev.rcu.spring.App.forAWhile;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.Gate;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.Shop;
import java.util.function.Consumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.amqp.core.AnonymousQueue;
import org.springframework.amqp.core.Queue;
import org.springframework.amqp.rabbit.annotation.RabbitListener;
import org.springframework.amqp.rabbit.core.RabbitTemplate;
import org.springframework.amqp.rabbit.listener.RabbitListenerEndpointRegistry;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** Each message is one section on the generation of its time. */
@Tag("services")
class RabbitTest extends AppTest {

    @ParameterizedTest
    @ValueSource(classes = {Ordinary.class, Protected.class})
    void aMessageKeepsItsGenerationAndTheNextGetsTheNewest(Class<?> listener) {
        app.everything()
                .with("rabbit")
                .arguments("--spring.rabbitmq.host=127.0.0.1")
                .yaml(Shop.config(1, "hello", "a"))
                .start(Shop.class, Gate.class, Orders.class, listener);
        Gate gate = app.bean(Gate.class);
        send("first");
        gate.awaitArrival();

        app.apply(Shop.config(2, "hi", "b"));
        forAWhile(() -> assertThat(app.closed()).isEmpty());
        gate.openForGood();
        send("second");
        send("third");

        eventually(() -> assertThat(app.bean(Journal.class).entries("got"))
                .containsExactly(
                        "got first: hello 1 hello! a hello", "got second: hi 2 hi! b hi", "got third: hi 2 hi! b hi"));
        app.awaitIdle();
        assertThat(app.closed()).containsExactly("close a");
        assertThat(app.bean(RabbitListenerEndpointRegistry.class).getListenerContainers())
                .hasSize(1);
    }

    private void send(String text) {
        app.bean(RabbitTemplate.class).convertAndSend(app.bean(Queue.class).getName(), text);
    }

    @Configuration(proxyBeanMethods = false)
    static class Orders {

        @Bean
        Queue orders() {
            return new AnonymousQueue();
        }
    }

    record Ordinary(Gate gate, Journal journal, Shop.Checkout checkout, Environment environment) {

        @RabbitListener(queues = "#{orders.name}")
        void receive(String text) {
            gate.pass();
            journal.add("got " + text + ": " + environment.getProperty("greeting") + " " + checkout.describe());
        }
    }

    @RcuProtected
    static class Protected {

        private final Consumer<String> receiver;

        Protected(Gate gate, Journal journal, Shop.Checkout checkout, @Value("${greeting}") String greeting) {
            receiver = text -> {
                gate.pass();
                journal.add("got " + text + ": " + greeting + " " + checkout.describe());
            };
        }

        @RabbitListener(queues = "#{orders.name}")
        void receive(String text) {
            receiver.accept(text);
        }
    }
}
