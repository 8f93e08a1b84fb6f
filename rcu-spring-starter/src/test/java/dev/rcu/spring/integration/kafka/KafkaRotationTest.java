package dev.rcu.spring.integration.kafka;

import static dev.rcu.spring.App.eventually;
import static dev.rcu.spring.App.forAWhile;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.publish.Generations;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.management.JMException;
import javax.management.ObjectName;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.DependsOn;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.kafka.core.KafkaAdmin;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.core.ProducerFactory;
import org.springframework.kafka.listener.ConcurrentMessageListenerContainer;
import org.springframework.util.Assert;

/** The factories are replaced under producers and listeners. */
@Tag("services")
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class KafkaRotationTest extends AppTest {

    private static SaslBroker broker;

    private final String topic = "topic-" + UUID.randomUUID();

    @BeforeAll
    static void startBroker() {
        broker = new SaslBroker();
    }

    @AfterAll
    static void stopBroker() {
        broker.close();
    }

    private App kafka(String protect, String... arguments) {
        return app.everything()
                .with("kafka")
                .arguments("--rcu.protect=" + protect, "--topic=" + topic, "--logging.level.org.apache.kafka=warn")
                .arguments(arguments)
                .yaml(broker.settings(0));
    }

    private void rotateTo(int user) {
        ReloadResult result = app.apply(broker.settings(user));
        assertThat(result.restartRequired()).as(result.toString()).isEmpty();
        assertThat(result.warnings()).isEmpty();
    }

    private Orders orders() {
        return app.bean(Orders.class);
    }

    /** Last, because it revokes the users. */
    @Test
    @Order(Integer.MAX_VALUE)
    void twentyRotationsUnderLoadLoseNothingAndLeaveNothing() throws JMException {
        kafka(
                        "kafkaProducerFactory",
                        "--spring.application.name=shop",
                        "--spring.kafka.properties.interceptor.classes=" + Logins.class.getName())
                .start(Orders.class);
        Orders orders = orders();
        AtomicBoolean running = new AtomicBoolean(true);
        List<CompletableFuture<?>> sent = new CopyOnWriteArrayList<>();
        CompletableFuture<Void> producer = CompletableFuture.runAsync(
                () -> {
                    while (running.get()) {
                        sent.add(orders.template.send(topic, "order " + sent.size()));
                        if (sent.size() % 20 == 0) {
                            sent.get(sent.size() - 10).join();
                        }
                    }
                },
                task -> new Thread(task).start());
        Runnable awaitTraffic = () -> {
            int received = orders.received.size();
            eventually(() -> assertThat(producer.isDone() || orders.received.size() > received)
                    .isTrue());
        };

        for (int user = 1; user <= 20; user++) {
            rotateTo(user);
            // Every other rotation overtakes the one before.
            if (user % 2 == 0) {
                app.awaitDrained();
                awaitTraffic.run();
            }
        }
        broker.revokeBelow(20);
        awaitTraffic.run();
        running.set(false);
        producer.join();
        sent.forEach(CompletableFuture::join);

        eventually(() -> assertThat(orders.received).hasSameSizeAs(sent));
        assertThat(Set.copyOf(orders.received.values()))
                .as("deliveries of each")
                .containsExactly(1);
        assertThat(Logins.open()).containsExactly(SaslBroker.login(20), SaslBroker.login(20));
        assertThat(orders.admin.describeTopics(topic).get(topic).partitions()).hasSize(2);
        assertThat(orders.admin.initialize()).isTrue();
        assertThat(List.of(clients("producer"), clients("consumer"), clients("admin.client")))
                .containsExactly(1, 1, 0);
        assertThat(threads("kafka-producer-network-thread")).isOne();
        assertThat(threads("kafka-admin-client-thread")).isZero();
        MeterRegistry meters = app.bean(MeterRegistry.class);
        assertThat(meters.get("kafka.producer.connection.count").gauges())
                .singleElement()
                .satisfies(gauge -> assertThat(gauge.value()).isPositive());
        assertThat(meters.get("kafka.consumer.connection.count").gauges()).hasSize(1);
        app.close();
        assertThat(clients("producer") + clients("consumer")).isZero();
    }

    /** A client has this MBean until it is closed, and its connections with it. */
    private static int clients(String kind) throws JMException {
        return ManagementFactory.getPlatformMBeanServer()
                .queryNames(new ObjectName("kafka." + kind + ":type=kafka-metrics-count,*"), null)
                .size();
    }

    private static long threads(String prefix) {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith(prefix))
                .count();
    }

    @Test
    void badSettingsAreRejectedWithoutTheirSecrets() throws IOException {
        kafka("kafkaConsumerFactory").start(Orders.class);
        String good = broker.settings(1);

        assertRejected(good.replace("secret-1", "hunter2"), "Authentication failed");
        assertRejected(good.replace("password=\"secret-1\"", "hunter2"), "JAAS line");
        assertRejected(good + "  producer.acks: most", "acks");
        assertRejected(good + "  consumer.properties.isolation.level: some", "isolation.level");
        assertRejected(good + "  producer.transaction-id-prefix: tx-", "transactions");
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            assertRejected(
                    good.replace(broker.address(), "127.0.0.1:" + silent.getLocalPort())
                            + "    request.timeout.ms: 300",
                    "no Kafka broker answered");
        }

        orders().template.send(topic, "still").join();
        eventually(() -> assertThat(orders().received).containsOnlyKeys("still"));
    }

    private void assertRejected(String yaml, String cause) {
        ReloadResult result = app.reload(yaml);
        assertThat(result.outcome()).as(result.toString()).isEqualTo(ReloadResult.Outcome.REJECTED);
        assertThat(result.toString()).contains(cause).doesNotContain("hunter2");
    }

    @Test
    void namingTheTemplateIsEnoughAndBufferedRecordsAreSent() {
        kafka("kafkaTemplate", "--spring.kafka.producer.properties.linger.ms=60000")
                .start(Orders.class, LateRefusal.class);
        CompletableFuture<?> buffered = orders().template.send(topic, "buffered");
        assertThat(buffered).isNotDone();

        rotateTo(1);
        app.awaitDrained();

        assertThat(buffered).isCompleted();
        assertRejected(broker.settings(2) + "refuse: true", "too late");
        CompletableFuture<?> next = orders().template.send(topic, "next");
        orders().template.flush();
        assertThat(next).isCompleted();
        eventually(() -> assertThat(orders().received).containsOnlyKeys("buffered", "next"));
        assertThat(app.bean(MeterRegistry.class)
                        .get("spring.kafka.template")
                        .tag("result", "success")
                        .timer()
                        .count())
                .isEqualTo(2);
    }

    @Test
    void aTransactionFinishesBesideOneOfTheNewFactory() {
        kafka(
                        "kafkaProducerFactory",
                        "--spring.kafka.producer.transaction-id-prefix=tx-",
                        "--spring.kafka.consumer.isolation-level=read-committed")
                .start(Orders.class);
        KafkaTemplate<String, String> template = orders().template;

        template.executeInTransaction(old -> {
            old.send(topic, "before").join();
            rotateTo(1);
            CompletableFuture.runAsync(() -> template.executeInTransaction(next -> next.send(topic, "beside")))
                    .join();
            forAWhile(() -> assertThat(app.bean(Generations.class).draining()).isOne());
            return old.send(topic, "after");
        });

        app.awaitDrained();
        eventually(() -> assertThat(orders().received).containsOnlyKeys("before", "beside", "after"));
        eventually(() -> assertThat(threads("kafka-producer-network-thread")).isOne());
    }

    @Test
    void onlyWhatChangedMovesAndWhatStaysOldIsNamed() {
        kafka("kafkaConsumerFactory").start(Orders.class);
        ConcurrentMessageListenerContainer<?, ?> container = (ConcurrentMessageListenerContainer<?, ?>)
                app.bean(KafkaListenerEndpointRegistry.class).getListenerContainer("orders");
        List<?> consumers = container.getContainers();

        ReloadResult partly = app.apply(broker.settings(0)
                + "  producer.batch-size: 1KB\n  listener.concurrency: 2\n  template.default-topic: a");
        app.awaitDrained();

        assertThat(partly.restartRequired())
                .containsExactlyInAnyOrder("spring.kafka.listener.concurrency", "spring.kafka.template.default-topic");
        assertThat(container.getContainers()).isEqualTo(consumers);

        ProducerFactory<?, ?> factory = app.bean(ProducerFactory.class);
        new KafkaTemplate<>(factory, Map.of("acks", "1")).destroy();
        container.stop();
        assertThat(app.apply(broker.settings(1)).toString()).contains("KafkaTemplate with overrides");
        app.awaitDrained();
        assertThat(container.isRunning()).isFalse();
    }

    /** Rejects a reload once the new template has its timers. */
    @RcuProtected
    @DependsOn("kafkaTemplate")
    static class LateRefusal implements SmartInitializingSingleton {

        @Value("${refuse:false}")
        private boolean refuse;

        @Override
        public void afterSingletonsInstantiated() {
            Assert.state(!refuse, "too late");
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Orders {

        final Map<String, Integer> received = new ConcurrentHashMap<>();
        final KafkaTemplate<String, String> template;
        final KafkaAdmin admin;

        Orders(KafkaTemplate<String, String> template, KafkaAdmin admin) {
            this.template = template;
            this.admin = admin;
        }

        @Bean
        static NewTopic orders(@Value("${topic}") String topic) {
            return new NewTopic(topic, 2, (short) 1);
        }

        @KafkaListener(id = "orders", groupId = "${topic}", topics = "${topic}")
        void receive(String order) {
            received.merge(order, 1, Integer::sum);
        }
    }
}
