package dev.rcu.spring.integration.kafka;

import dev.rcu.spring.graph.ProtectedDefinitions;
import java.util.List;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;

/** Boot makes three clients from one set of credentials, so naming any of them, or the template, protects all three. */
public final class BootsKafkaBeans implements BeanDefinitionRegistryPostProcessor {

    private static final List<String> NAMES =
            List.of("kafkaProducerFactory", "kafkaConsumerFactory", "kafkaAdmin", "kafkaTemplate");

    @Override
    public void postProcessBeanDefinitionRegistry(BeanDefinitionRegistry registry) {
        NAMES.stream()
                .filter(name -> !name.equals("kafkaTemplate") && registry.containsBeanDefinition(name))
                .map(registry::getBeanDefinition)
                .filter(definition -> String.valueOf(definition.getFactoryBeanName()).startsWith("org.springframework."))
                .forEach(definition -> definition.setAttribute(ProtectedDefinitions.ALONG_WITH, NAMES));
    }
}
