package dev.rcu.spring.integration.kafka;

import dev.rcu.spring.publish.Generations;
import org.springframework.beans.factory.config.DestructionAwareBeanPostProcessor;
import org.springframework.kafka.core.KafkaTemplate;

/** Keeps the timers of a protected template counting when an instance is replaced or discarded. */
public record Templates(Generations generations) implements DestructionAwareBeanPostProcessor {

    @Override
    public boolean requiresDestruction(Object bean) {
        return bean instanceof KafkaTemplate;
    }

    @Override
    public void postProcessBeforeDestruction(Object bean, String beanName) {
        if (bean instanceof KafkaTemplate<?, ?> template && generations.isProtected(beanName)) {
            KafkaFields.leaveTimers(template);
        }
    }
}
