package dev.rcu.spring.integration.kafka;

import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Client;
import dev.rcu.spring.build.Fronts;
import dev.rcu.spring.build.Succession;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.ProducerFactory;
import org.springframework.util.Assert;

/** Replaces a producer factory. */
public final class Producers implements Client<ProducerFactory<?, ?>>, Callback {

    private final Fronts<FollowingProducerFactory<?, ?>> fronts;
    private final BrokerCheck broker;

    public Producers(Fronts<FollowingProducerFactory<?, ?>> fronts, BrokerCheck broker) {
        this.fronts = fronts;
        this.broker = broker;
    }

    @Override
    @SuppressWarnings("unchecked") // a class literal has no type arguments
    public Class<ProducerFactory<?, ?>> type() {
        return (Class<ProducerFactory<?, ?>>) (Class<?>) ProducerFactory.class;
    }

    @Override
    public void check(String beanName, ProducerFactory<?, ?> previous, ProducerFactory<?, ?> next)
            throws InterruptedException {
        Assert.state(
                previous.transactionCapable() == next.transactionCapable(),
                "a template cannot begin or cease to use transactions; restart");
        fronts.of(beanName).ifPresent(front -> front.equip(next));
        if (previous instanceof DefaultKafkaProducerFactory<?, ?> old
                && next instanceof DefaultKafkaProducerFactory<?, ?> fresh) {
            KafkaFields.shareIds(old, fresh);
            validate(fresh.getConfigurationProperties());
            broker.logIn(old.getConfigurationProperties(), fresh.getConfigurationProperties());
        }
    }

    /** As a producer does when it is made. The factory may hold its serializers as objects. */
    private static ProducerConfig validate(Map<String, Object> settings) {
        Map<String, Object> complete = new HashMap<>(settings);
        complete.putIfAbsent(ProducerConfig.KEY_SERIALIZER_CLASS_CONFIG, ByteArraySerializer.class);
        complete.putIfAbsent(ProducerConfig.VALUE_SERIALIZER_CLASS_CONFIG, ByteArraySerializer.class);
        return new ProducerConfig(complete);
    }

    @Override
    public void inspect(Candidate candidate) {
        for (Succession succession : candidate.successions()) {
            if (fronts.of(succession.name())
                    .filter(FollowingProducerFactory::wasCopied)
                    .isPresent()) {
                candidate.warn(
                        succession,
                        "a KafkaTemplate with overrides has its own copy of the first factory;"
                                + " protect that template too, or restart");
            }
        }
    }
}
