package dev.rcu.spring.integration.kafka;

import dev.rcu.spring.build.Client;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.springframework.kafka.core.ConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;

/**
 * Replaces a consumer factory. Containers move after the old generation's last reader, so a reload never waits for a
 * listener, and a listener may itself reload.
 */
public final class Consumers implements Client<ConsumerFactory<?, ?>> {

    private final KafkaContainers containers;
    private final BrokerCheck broker;

    /** Replaced by one just like it, which is not worth a rebalance. */
    private final Set<Object> unchanged = Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    public Consumers(KafkaContainers containers, BrokerCheck broker) {
        this.containers = containers;
        this.broker = broker;
    }

    @Override
    @SuppressWarnings("unchecked") // a class literal has no type arguments
    public Class<ConsumerFactory<?, ?>> type() {
        return (Class<ConsumerFactory<?, ?>>) (Class<?>) ConsumerFactory.class;
    }

    @Override
    public void check(String beanName, ConsumerFactory<?, ?> previous, ConsumerFactory<?, ?> next)
            throws InterruptedException {
        if (previous instanceof DefaultKafkaConsumerFactory && next instanceof DefaultKafkaConsumerFactory) {
            validate(next.getConfigurationProperties());
            broker.logIn(previous.getConfigurationProperties(), next.getConfigurationProperties());
        }
    }

    /** As a consumer does when it is made. The factory may hold its deserializers as objects, and a listener the group. */
    private static ConsumerConfig validate(Map<String, Object> settings) {
        Map<String, Object> complete = new HashMap<>(settings);
        complete.putIfAbsent(ConsumerConfig.KEY_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class);
        complete.putIfAbsent(ConsumerConfig.VALUE_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class);
        complete.putIfAbsent(ConsumerConfig.GROUP_ID_CONFIG, "any");
        return new ConsumerConfig(complete);
    }

    @Override
    public void moveOver(String beanName, ConsumerFactory<?, ?> previous, ConsumerFactory<?, ?> next) {
        if (next instanceof DefaultKafkaConsumerFactory
                && BrokerCheck.areAlike(previous.getConfigurationProperties(), next.getConfigurationProperties())
                && next.getKeyDeserializer() == null
                && next.getValueDeserializer() == null) {
            unchanged.add(previous);
        }
    }

    @Override
    public void finish(String beanName, ConsumerFactory<?, ?> previous) {
        if (!unchanged.remove(previous)) {
            containers.restartThoseOf(beanName);
        }
    }
}
