package dev.rcu.spring.integration.kafka;

import dev.rcu.spring.build.Client;
import org.springframework.kafka.core.KafkaTemplate;

/** Keeps the timers of a protected template counting. */
public final class Templates implements Client<KafkaTemplate<?, ?>> {

    @Override
    @SuppressWarnings("unchecked") // a class literal has no type arguments
    public Class<KafkaTemplate<?, ?>> type() {
        return (Class<KafkaTemplate<?, ?>>) (Class<?>) KafkaTemplate.class;
    }

    @Override
    public void finish(String beanName, KafkaTemplate<?, ?> previous) {
        KafkaFields.leaveTimers(previous);
    }
}
