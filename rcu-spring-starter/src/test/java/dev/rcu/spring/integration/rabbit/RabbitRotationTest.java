package dev.rcu.spring.integration.rabbit;

import static dev.rcu.spring.App.eventually;
import static dev.rcu.spring.App.forAWhile;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Gate;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.publish.Generations;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.amqp.core.AmqpAdmin;
import org.springframework.amqp.core.AnonymousQueue;
import org.springframework.amqp.core.Declarables;
import org.springframework.amqp.core.Queue;
import org.springframework.amqp.rabbit.annotation.RabbitListener;
import org.springframework.amqp.rabbit.config.DirectRabbitListenerContainerFactory;
import org.springframework.amqp.rabbit.connection.CachingConnectionFactory;
import org.springframework.amqp.rabbit.connection.Connection;
import org.springframework.amqp.rabbit.connection.ConnectionFactory;
import org.springframework.amqp.rabbit.connection.CorrelationData;
import org.springframework.amqp.rabbit.core.RabbitTemplate;
import org.springframework.amqp.rabbit.listener.RabbitListenerEndpointRegistry;
import org.springframework.amqp.support.converter.SimpleMessageConverter;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** The connection factory is replaced under publishers and consumers. */
@Tag("services")
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class RabbitRotationTest extends AppTest {

    private static Broker broker;

    @BeforeAll
    static void createUsers() {
        broker = new Broker();
    }

    @AfterAll
    static void removeUsers() {
        broker.close();
    }

    private App rabbit(String... arguments) {
        return protecting("rabbitConnectionFactory").arguments(arguments);
    }

    private App protecting(String beans) {
        return app.everything()
                .with("rabbit")
                .initializer(
                        context -> context.getBeanFactory().registerSingleton("text", new SimpleMessageConverter()))
                .arguments("--rcu.protect=" + beans)
                .yaml(broker.settings(0));
    }

    private void rotateTo(int user) {
        ReloadResult result = app.apply(broker.settings(user));
        assertThat(result.restartRequired()).as(result.toString()).isEmpty();
        assertThat(result.warnings()).isEmpty();
    }

    private RabbitTemplate template() {
        return app.bean(RabbitTemplate.class);
    }

    /** Last, because it revokes the users. */
    @Test
    @Order(Integer.MAX_VALUE)
    @SuppressWarnings("removal") // Boot 3.5 has only isAck()
    void twentyRotationsUnderLoadLoseNothingAndLeaveNothing() {
        rabbit("--spring.rabbitmq.publisher-confirm-type=correlated").web().start(Load.class);
        Load load = app.bean(Load.class);
        AtomicBoolean running = new AtomicBoolean(true);
        AtomicInteger answered = new AtomicInteger();
        List<CorrelationData> sent = new CopyOnWriteArrayList<>();
        CompletableFuture<Void> publisher = repeat(running, () -> {
            CorrelationData message = new CorrelationData();
            template().convertAndSend("", sent.size() % 2 == 0 ? "simple" : "direct", message.getId(), message);
            sent.add(message);
            // Keeps a hundred in flight, and the queues short.
            if (sent.size() % 100 == 0) {
                eventually(() -> assertThat(load.received.size()).isGreaterThan(sent.size() - 100));
            }
        });
        CompletableFuture<Void> caller = repeat(running, () -> {
            assertThat(template().convertSendAndReceive("echo", "ping")).isEqualTo("ping");
            answered.incrementAndGet();
        });

        Runnable awaitTraffic = () -> {
            int received = load.received.size();
            int answers = answered.get();
            eventually(() -> assertThat(publisher.isDone()
                            || caller.isDone()
                            || (load.received.size() > received && answered.get() > answers))
                    .isTrue());
        };
        for (int user = 1; user <= 20; user++) {
            awaitTraffic.run();
            rotateTo(user);
            // Every other rotation overtakes the one before.
            if (user % 2 == 0) {
                app.awaitDrained();
            }
        }
        assertThat(broker.connectedUsers()).containsExactly(broker.user(20));
        broker.revokeBelow(20);
        awaitTraffic.run();
        running.set(false);
        publisher.join();
        caller.join();

        assertThat(sent).allMatch(message -> message.getFuture().join().isAck());
        eventually(() -> assertThat(load.received).hasSameSizeAs(sent));
        assertThat(Set.copyOf(load.received.values())).as("deliveries of each").containsExactly(1);
        assertThat(app.get("/actuator/health").at("/components/rabbit/status")).isEqualTo("UP");
        MeterRegistry meters = app.bean(MeterRegistry.class);
        assertThat(meters.get("rabbitmq.connections").gauge().value()).isEqualTo(1);
        assertThat(meters.get("rabbitmq.published").counter().count()).isGreaterThanOrEqualTo(sent.size());
        eventually(() -> assertThat(threads("AMQP Connection")).isEqualTo(1));
        app.close();
        eventually(() -> assertThat(threads("AMQP Connection") + threads("rabbitConnectionFactory"))
                .isZero());
    }

    private static CompletableFuture<Void> repeat(AtomicBoolean running, Runnable step) {
        return CompletableFuture.runAsync(
                () -> {
                    while (running.get()) {
                        step.run();
                    }
                },
                task -> new Thread(task).start());
    }

    private static long threads(String prefix) {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith(prefix))
                .count();
    }

    @Test
    void aWrongPasswordIsRejectedAndWhatStaysOldIsNamed() {
        rabbit().start(Copier.class);

        ReloadResult wrong = app.reload(broker.settings(1).replace("secret-1", "hunter2"));

        assertThat(wrong.outcome()).isEqualTo(ReloadResult.Outcome.REJECTED);
        assertThat(wrong.toString()).contains("ACCESS_REFUSED").doesNotContain("hunter2");
        assertThat(app.bean(ConnectionFactory.class).getUsername()).isEqualTo(broker.user(0));

        ReloadResult partly = app.apply(broker.settings(1) + "  template.exchange: a\n  listener.simple.prefetch: 3");

        assertThat(partly.restartRequired())
                .containsExactlyInAnyOrder(
                        "spring.rabbitmq.username",
                        "spring.rabbitmq.template.exchange",
                        "spring.rabbitmq.listener.simple.prefetch");
        assertThat(app.bean(Copier.class).factory.getUsername()).isEqualTo(broker.user(1));
    }

    @Test
    void namingTheTemplateIsEnough() {
        protecting("rabbitTemplate").start();

        assertThat(app.applyFully(broker.settings(1)).rebuilt()).contains("rabbitConnectionFactory");
    }

    @Test
    void withNothingProtectedTheResultGivesTheName() {
        protecting("").start();

        assertThat(app.apply(broker.settings(1)).toString()).contains("add rabbitConnectionFactory to rcu.protect");
    }

    @Test
    void anotherVirtualHostGetsTheDeclarationsButNotFromADryRun() {
        rabbit().start(Load.class);
        app.yaml(broker.settings(1).replace("host: " + broker.name, "host: " + broker.name + "-other"));
        List<Connection> created = new CopyOnWriteArrayList<>();
        app.bean(ConnectionFactory.class).addConnectionListener(created::add);
        created.clear();

        assertThat(app.config().check().outcome()).isNotEqualTo(ReloadResult.Outcome.REJECTED);
        assertThat(created).isEmpty();
        assertThat(app.config().reload().outcome()).isEqualTo(ReloadResult.Outcome.APPLIED);
        template().convertAndSend("direct", "there");

        assertThat(created).hasSize(1);
        eventually(() -> assertThat(app.bean(Load.class).received).containsOnlyKeys("there"));
    }

    @ParameterizedTest
    @ValueSource(classes = {Object.class, OwnFactory.class})
    void aTransactionFinishesOnTheOldConnectionAndAKeptConnectionFollows(Class<?> beans) throws Exception {
        rabbit().start(beans == Object.class ? new Class<?>[0] : new Class<?>[] {beans});
        String queue = "tx-" + beans.getSimpleName();
        app.bean(AmqpAdmin.class).declareQueue(new Queue(queue));
        Connection kept = template().getConnectionFactory().createConnection();
        com.rabbitmq.client.Connection old = kept.getDelegate();

        try (Channel channel = kept.createChannel(true)) {
            channel.basicPublish("", queue, null, new byte[] {1});
            rotateTo(1);
            forAWhile(() -> assertThat(app.bean(Generations.class).draining()).isOne());
            channel.txCommit();
        }
        app.awaitDrained();

        assertThat(old.isOpen()).isFalse();
        try (Channel channel = kept.createChannel(false)) {
            assertThat(channel.basicGet(queue, true).getBody()).containsExactly(1);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"simple", "direct"})
    void anAutoDeleteQueueKeepsItsBacklogAndAStoppedContainerStaysStopped(String type) {
        rabbit("--spring.rabbitmq.listener.type=" + type, "--spring.rabbitmq.listener." + type + ".prefetch=1")
                .start(Gate.class, Backlog.class);
        RabbitListenerEndpointRegistry registry = app.bean(RabbitListenerEndpointRegistry.class);
        Gate gate = app.bean(Gate.class);
        Backlog backlog = app.bean(Backlog.class);
        List<String> texts = IntStream.range(0, 200).mapToObj(String::valueOf).toList();
        texts.forEach(text -> template().convertAndSend(app.bean(Queue.class).getName(), text));
        gate.awaitArrival();

        rotateTo(1);
        gate.release();
        gate.awaitArrival();
        eventually(() -> assertThat(threads("rcu-move")).isPositive());
        gate.openForGood();
        app.awaitDrained();

        eventually(() -> assertThat(backlog.received).containsExactlyInAnyOrderElementsOf(texts));
        assertThat(registry.getListenerContainer("off").isRunning()).isFalse();
    }

    @Test
    void anExclusiveQueueIsDeclaredAgainOnceTheOldConnectionHasGone() {
        rabbit().start(Exclusive.class);

        rotateTo(1);
        rotateTo(2);
        app.awaitDrained();
        template().convertAndSend(app.bean(Queue.class).getName(), "heard");

        eventually(() -> assertThat(app.bean(Exclusive.class).received).containsExactly("heard"));
        assertThat(app.log()).doesNotContain("RESOURCE_LOCKED");
    }

    @Configuration(proxyBeanMethods = false)
    static class Load {

        final Map<String, Integer> received = new ConcurrentHashMap<>();

        @Bean
        static DirectRabbitListenerContainerFactory directFactory(ConnectionFactory connections) {
            DirectRabbitListenerContainerFactory factory = new DirectRabbitListenerContainerFactory();
            factory.setConnectionFactory(connections);
            return factory;
        }

        @Bean
        static Declarables queues() {
            return new Declarables(new Queue("simple"), new Queue("direct"), new Queue("echo"));
        }

        @RabbitListener(queues = "simple", concurrency = "2")
        @RabbitListener(queues = "direct", containerFactory = "directFactory")
        void receive(String id) {
            received.merge(id, 1, Integer::sum);
        }

        @RabbitListener(queues = "echo", containerFactory = "directFactory")
        String echo(String text) {
            return text;
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Backlog {

        final List<String> received = new CopyOnWriteArrayList<>();
        private final Gate gate;

        Backlog(Gate gate) {
            this.gate = gate;
        }

        @Bean
        static Queue passing() {
            return new Queue("backlog-" + UUID.randomUUID(), true, false, true);
        }

        @RabbitListener(queues = "#{passing.name}")
        @RabbitListener(id = "off", queues = "#{passing.name}", autoStartup = "false")
        void receive(String text) {
            gate.pass();
            received.add(text);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Exclusive {

        final List<String> received = new CopyOnWriteArrayList<>();

        @Bean
        static Queue mine() {
            return new AnonymousQueue();
        }

        @RabbitListener(queues = "#{mine.name}")
        void receive(String text) {
            received.add(text);
        }
    }

    static class Copier {

        final ConnectionFactory factory;
        final String user;

        Copier(
                @Qualifier("rabbitConnectionFactory") ConnectionFactory factory,
                @Value("${spring.rabbitmq.username}") String user) {
            this.factory = factory;
            this.user = user;
        }
    }

    @Configuration
    static class OwnFactory {

        @Bean
        @RcuProtected
        ConnectionFactory rabbitConnectionFactory(Environment environment) {
            CachingConnectionFactory factory =
                    new CachingConnectionFactory(environment.getRequiredProperty("spring.rabbitmq.host"));
            factory.setVirtualHost(environment.getRequiredProperty("spring.rabbitmq.virtual-host"));
            factory.setUsername(environment.getRequiredProperty("spring.rabbitmq.username"));
            factory.setPassword(environment.getRequiredProperty("spring.rabbitmq.password"));
            return factory;
        }
    }
}
