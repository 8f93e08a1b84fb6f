package dev.rcu.spring.integration.resilience4j;

import io.github.resilience4j.common.CompositeCustomizer;
import io.github.resilience4j.common.CustomizerWithName;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** Finds the registries that Resilience4j has auto-configured. One that the application built is its own affair. */
record Registries(ConfigurableListableBeanFactory beanFactory) {

    <R> Optional<R> find(Class<R> type) {
        return nameOf(type).map(name -> beanFactory.getBean(name, type));
    }

    /** Of the registry itself, where a scoped proxy stands before it. */
    Optional<String> nameOf(Class<?> type) {
        return Stream.of(beanFactory.getBeanNamesForType(type, true, false))
                .filter(beanFactory::containsBeanDefinition)
                .filter(name -> isAutoConfigured(beanFactory.getBeanDefinition(name)))
                .findFirst();
    }

    <T extends CustomizerWithName> CompositeCustomizer<T> customizers(Class<T> type) {
        return new CompositeCustomizer<>(
                beanFactory.getBeanProvider(type).orderedStream().toList());
    }

    private static boolean isAutoConfigured(BeanDefinition definition) {
        String configuration = definition.getFactoryBeanName();
        return configuration != null && configuration.startsWith("io.github.resilience4j.");
    }
}
