package dev.rcu.spring.integration.kafka;

import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ScramCredentialInfo;
import org.apache.kafka.clients.admin.ScramMechanism;
import org.apache.kafka.clients.admin.UserScramCredentialAlteration;
import org.apache.kafka.clients.admin.UserScramCredentialDeletion;
import org.apache.kafka.clients.admin.UserScramCredentialUpsertion;
import org.apache.kafka.common.errors.SaslAuthenticationException;
import org.springframework.kafka.test.EmbeddedKafkaKraftBroker;

/** An embedded broker with numbered SCRAM users, which can be revoked while it runs. */
final class SaslBroker implements AutoCloseable {

    private static final String PLAIN = "org.apache.kafka.common.security.plain.PlainLoginModule required";
    private static final String SCRAM = "org.apache.kafka.common.security.scram.ScramLoginModule required";
    private static final String ROOT = PLAIN + " username=\"root\" password=\"root\" user_root=\"root\";";
    private static final ScramMechanism MECHANISM = ScramMechanism.SCRAM_SHA_256;

    private final EmbeddedKafkaKraftBroker broker = new EmbeddedKafkaKraftBroker(1, 1);

    SaslBroker() {
        broker.brokerProperties(Map.ofEntries(
                Map.entry("listener.security.protocol.map", "EXTERNAL:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT"),
                Map.entry("sasl.enabled.mechanisms", "PLAIN,SCRAM-SHA-256"),
                Map.entry("sasl.mechanism.inter.broker.protocol", "PLAIN"),
                Map.entry("listener.name.external.plain.sasl.jaas.config", ROOT),
                Map.entry("listener.name.external.scram-sha-256.sasl.jaas.config", SCRAM + ";"),
                Map.entry("offsets.topic.num.partitions", "1"),
                Map.entry("transaction.state.log.num.partitions", "1"),
                Map.entry("transaction.state.log.replication.factor", "1"),
                Map.entry("transaction.state.log.min.isr", "1"),
                Map.entry("log.cleaner.dedupe.buffer.size", "2097152")));
        broker.afterPropertiesSet();
        // They would outrank the files of every later application in this JVM.
        System.clearProperty("spring.kafka.bootstrap-servers");
        System.clearProperty("spring.embedded.kafka.brokers");
        alter(IntStream.rangeClosed(0, 20)
                .<UserScramCredentialAlteration>mapToObj(user -> new UserScramCredentialUpsertion(
                        "user" + user, new ScramCredentialInfo(MECHANISM, 4096), "secret-" + user))
                .toList());
        eventually(() -> assertThatCode(() -> logIn(20)).doesNotThrowAnyException());
    }

    String address() {
        return broker.getBrokersAsString();
    }

    String settings(int user) {
        return """
                spring.kafka:
                  bootstrap-servers: %s
                  security.protocol: SASL_PLAINTEXT
                  consumer.auto-offset-reset: earliest
                  consumer.fetch-max-wait: 20ms
                  properties:
                    sasl.mechanism: SCRAM-SHA-256
                    sasl.jaas.config: %s
                """.formatted(address(), login(user));
    }

    static String login(int user) {
        return SCRAM + " username=\"user%d\" password=\"secret-%d\";".formatted(user, user);
    }

    void revokeBelow(int first) {
        alter(IntStream.range(0, first)
                .<UserScramCredentialAlteration>mapToObj(
                        user -> new UserScramCredentialDeletion("user" + user, MECHANISM))
                .toList());
        eventually(
                () -> assertThatCode(() -> logIn(first - 1)).hasRootCauseInstanceOf(SaslAuthenticationException.class));
    }

    private void logIn(int user) throws Exception {
        try (Admin admin = admin("SCRAM-SHA-256", login(user))) {
            admin.describeCluster().clusterId().get();
        }
    }

    private void alter(List<UserScramCredentialAlteration> changes) {
        try (Admin admin = admin("PLAIN", ROOT)) {
            admin.alterUserScramCredentials(changes)
                    .all()
                    .toCompletionStage()
                    .toCompletableFuture()
                    .join();
        }
    }

    private Admin admin(String mechanism, String login) {
        return Admin.create(Map.of(
                "bootstrap.servers",
                address(),
                "security.protocol",
                "SASL_PLAINTEXT",
                "sasl.mechanism",
                mechanism,
                "sasl.jaas.config",
                login));
    }

    @Override
    public void close() {
        broker.destroy();
    }
}
