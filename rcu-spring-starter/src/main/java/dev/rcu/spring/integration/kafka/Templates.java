package dev.rcu.spring.integration.kafka;

import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Client;
import dev.rcu.spring.build.Succession;
import org.springframework.kafka.core.KafkaTemplate;

/** Keeps the timers of a protected template counting. */
public final class Templates implements Client<KafkaTemplate<?, ?>>, Callback {

    @Override
    @SuppressWarnings("unchecked") // a class literal has no type arguments
    public Class<KafkaTemplate<?, ?>> type() {
        return (Class<KafkaTemplate<?, ?>>) (Class<?>) KafkaTemplate.class;
    }

    /** A candidate that is discarded late has the timers too. */
    @Override
    public void inspect(Candidate candidate) {
        for (Succession succession : candidate.successions()) {
            if (succession.next().bean instanceof KafkaTemplate<?, ?> next) {
                succession.next().life.onFarewell(() -> KafkaFields.leaveTimers(next));
            }
        }
    }

    @Override
    public void finish(String beanName, KafkaTemplate<?, ?> previous) {
        KafkaFields.leaveTimers(previous);
    }
}
