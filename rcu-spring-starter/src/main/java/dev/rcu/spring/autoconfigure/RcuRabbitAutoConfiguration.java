package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.build.Fronts;
import dev.rcu.spring.graph.Companions;
import dev.rcu.spring.graph.PartialUse;
import dev.rcu.spring.integration.rabbit.FollowingConnectionFactory;
import dev.rcu.spring.integration.rabbit.RabbitClient;
import dev.rcu.spring.integration.rabbit.RabbitContainers;
import java.util.List;
import org.springframework.amqp.rabbit.config.BaseRabbitListenerContainerFactory;
import org.springframework.amqp.rabbit.connection.ConnectionFactory;
import org.springframework.amqp.rabbit.core.RabbitTemplate;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;

/** Auto-configuration for protected RabbitMQ connection factories. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnClass(RabbitTemplate.class)
@ConditionalOnBean(name = RcuAutoConfiguration.GENERATIONS)
public final class RcuRabbitAutoConfiguration {

    private static final String PREFIX = "spring.rabbitmq";

    @Bean
    static Companions rcuRabbitBeans() {
        return new Companions(
                List.of("rabbitConnectionFactory"), List.of("rabbitTemplate"), List.of("rabbitmq", "amqp"));
    }

    @Bean
    static Fronts<FollowingConnectionFactory> rcuRabbitFronts() {
        return new Fronts<>(ConnectionFactory.class, FollowingConnectionFactory::new);
    }

    @Bean
    RabbitContainers rcuRabbitContainers(ApplicationContext context) {
        return new RabbitContainers(
                context,
                RcuProperties.from(context.getEnvironment()).reloadSettings().timeout());
    }

    @Bean
    RabbitClient rcuRabbitClient(
            Fronts<FollowingConnectionFactory> fronts, RabbitContainers containers, ApplicationContext context) {
        return new RabbitClient(fronts, containers, context);
    }

    /** A template asks once whether there are confirms and returns. */
    @Bean
    PartialUse rcuRabbitTemplateKeys() {
        return new PartialUse(
                RabbitTemplate.class,
                PREFIX,
                List.of(PREFIX + ".template", PREFIX + ".publisher-returns", PREFIX + ".publisher-confirm-type"));
    }

    @Bean
    PartialUse rcuRabbitListenerKeys() {
        return new PartialUse(BaseRabbitListenerContainerFactory.class, PREFIX, List.of(PREFIX + ".listener"));
    }
}
