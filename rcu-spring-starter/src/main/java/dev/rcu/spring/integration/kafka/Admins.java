package dev.rcu.spring.integration.kafka;

import dev.rcu.spring.build.Client;
import dev.rcu.spring.build.Fronts;
import org.springframework.kafka.core.KafkaAdmin;

/** Replaces an admin, which keeps no connection. */
public record Admins(Fronts<FollowingAdmin> fronts, BrokerCheck broker) implements Client<KafkaAdmin> {

    @Override
    public Class<KafkaAdmin> type() {
        return KafkaAdmin.class;
    }

    @Override
    public void check(String beanName, KafkaAdmin previous, KafkaAdmin next) throws InterruptedException {
        fronts.of(beanName).ifPresent(front -> front.equip(next));
        broker.logIn(previous.getConfigurationProperties(), next.getConfigurationProperties());
    }
}
