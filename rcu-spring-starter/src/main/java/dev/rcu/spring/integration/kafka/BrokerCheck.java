package dev.rcu.spring.integration.kafka;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.TimeoutException;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.env.Environment;

/** Logs in with a client's settings. An admin client does that without joining a group or fencing a producer. */
public final class BrokerCheck {

    private static final int MAX_WAIT_MILLIS = 10_000;
    private static final String BOOTS_DEFAULT = "[localhost:9092]";

    private final Environment environment;

    public BrokerCheck(Environment environment) {
        this.environment = environment;
    }

    /** Any key under {@code spring.kafka} rebuilds all clients, most of them as they were. Key stores may have changed. */
    static boolean areAlike(Map<String, Object> previous, Map<String, Object> next) {
        return previous.equals(next) && next.keySet().stream().noneMatch(key -> key.startsWith("ssl."));
    }

    void logIn(Map<String, Object> previous, Map<String, Object> next) throws InterruptedException {
        if (areAlike(previous, next) || isUnused(next)) {
            return;
        }
        Map<String, Object> settings = new HashMap<>(next);
        String requestTimeout =
                String.valueOf(next.getOrDefault(CommonClientConfigs.REQUEST_TIMEOUT_MS_CONFIG, MAX_WAIT_MILLIS));
        int wait = Math.min(MAX_WAIT_MILLIS, Integer.parseInt(requestTimeout.trim()));
        settings.put(CommonClientConfigs.REQUEST_TIMEOUT_MS_CONFIG, wait);
        settings.put(CommonClientConfigs.DEFAULT_API_TIMEOUT_MS_CONFIG, wait);
        settings.remove(CommonClientConfigs.CLIENT_ID_CONFIG);
        Admin admin = create(settings);
        try {
            admin.describeCluster().clusterId().get();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof TimeoutException
                    ? new IllegalStateException("no Kafka broker answered within " + wait + " ms")
                    : new IllegalStateException("Kafka refused the connection", e.getCause());
        } finally {
            admin.close(Duration.ofSeconds(1));
        }
    }

    /** An application that gives only its producer an address still gets a consumer factory and an admin. */
    private boolean isUnused(Map<String, Object> settings) {
        return BOOTS_DEFAULT.equals(String.valueOf(settings.get(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG)))
                && addressUnder("spring.kafka").isEmpty()
                && Stream.of("producer", "consumer")
                        .map(client -> addressUnder("spring.kafka." + client))
                        .anyMatch(address ->
                                !address.isEmpty() && !address.toString().equals(BOOTS_DEFAULT));
    }

    private List<String> addressUnder(String prefix) {
        return Binder.get(environment)
                .bind(prefix + ".bootstrap-servers", Bindable.listOf(String.class))
                .orElseGet(List::of);
    }

    @SuppressWarnings("UnusedException") // the JAAS parser quotes pieces of the password, which no redaction would know
    private static Admin create(Map<String, Object> settings) {
        try {
            return Admin.create(settings);
        } catch (KafkaException e) {
            Throwable cause = NestedExceptionUtils.getMostSpecificCause(e);
            throw cause instanceof ConfigException
                    ? e
                    : new IllegalStateException("Kafka cannot use the JAAS line or the key stores ("
                            + cause.getClass().getSimpleName() + ")");
        }
    }
}
