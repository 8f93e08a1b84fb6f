package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.build.Fronts;
import dev.rcu.spring.graph.Companions;
import dev.rcu.spring.graph.PartialUse;
import dev.rcu.spring.integration.kafka.Admins;
import dev.rcu.spring.integration.kafka.BrokerCheck;
import dev.rcu.spring.integration.kafka.Consumers;
import dev.rcu.spring.integration.kafka.FollowingAdmin;
import dev.rcu.spring.integration.kafka.FollowingProducerFactory;
import dev.rcu.spring.integration.kafka.KafkaContainers;
import dev.rcu.spring.integration.kafka.Producers;
import dev.rcu.spring.integration.kafka.Templates;
import dev.rcu.spring.publish.Generations;
import java.util.List;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.kafka.config.KafkaListenerContainerFactory;
import org.springframework.kafka.core.KafkaAdmin;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.core.ProducerFactory;
import org.springframework.kafka.retrytopic.RetryTopicConfiguration;

/** Auto-configuration for protected Kafka clients. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnClass(KafkaTemplate.class)
@ConditionalOnBean(name = RcuAutoConfiguration.GENERATIONS)
public final class RcuKafkaAutoConfiguration {

    private static final String PREFIX = "spring.kafka";

    @Bean
    static Companions rcuKafkaBeans() {
        return new Companions(
                List.of("kafkaProducerFactory", "kafkaConsumerFactory", "kafkaAdmin"), List.of("kafkaTemplate"));
    }

    @Bean
    static Fronts<FollowingProducerFactory<?, ?>> rcuKafkaProducerFronts() {
        return new Fronts<>(ProducerFactory.class, FollowingProducerFactory::new);
    }

    @Bean
    static Fronts<FollowingAdmin> rcuKafkaAdminFronts() {
        return new Fronts<>(KafkaAdmin.class, (bean, views) -> new FollowingAdmin(bean));
    }

    @Bean
    KafkaContainers rcuKafkaContainers(ApplicationContext context) {
        return new KafkaContainers(
                context,
                RcuProperties.from(context.getEnvironment()).reloadSettings().timeout());
    }

    @Bean
    Producers rcuKafkaProducers(Fronts<FollowingProducerFactory<?, ?>> fronts, Environment environment) {
        return new Producers(fronts, new BrokerCheck(environment));
    }

    @Bean
    Consumers rcuKafkaConsumers(KafkaContainers containers, Environment environment) {
        return new Consumers(containers, new BrokerCheck(environment));
    }

    @Bean
    Admins rcuKafkaAdmins(Fronts<FollowingAdmin> fronts, Environment environment) {
        return new Admins(fronts, new BrokerCheck(environment));
    }

    @Bean
    static Templates rcuKafkaTemplates(Generations generations) {
        return new Templates(generations);
    }

    @Bean
    PartialUse rcuKafkaTemplateKeys() {
        return new PartialUse(KafkaTemplate.class, PREFIX, List.of(PREFIX + ".template"));
    }

    @Bean
    PartialUse rcuKafkaListenerKeys() {
        return new PartialUse(KafkaListenerContainerFactory.class, PREFIX, List.of(PREFIX + ".listener"));
    }

    @Bean
    PartialUse rcuKafkaRetryKeys() {
        return new PartialUse(RetryTopicConfiguration.class, PREFIX, List.of(PREFIX + ".retry"));
    }
}
