package dev.rcu.spring.integration.jdbc;

import dev.rcu.spring.build.Builder;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.InstantiationAwareBeanPostProcessor;

/** Keeps the data of the in-memory database that Boot provides when there is no URL. */
public final class EmbeddedDatabases implements InstantiationAwareBeanPostProcessor {

    private final Builder builder;
    private final ConfigurableListableBeanFactory beanFactory;

    public EmbeddedDatabases(Builder builder, ConfigurableListableBeanFactory beanFactory) {
        this.builder = builder;
        this.beanFactory = beanFactory;
    }

    /** Without a pool the bean is the database. Even a discarded second one would shut it down, so none is made. */
    @Override
    public @Nullable Object postProcessBeforeInstantiation(Class<?> type, String name) {
        if (type.getName().equals("org.springframework.jdbc.datasource.embedded.EmbeddedDatabase")
                && name.equals(builder.beanInCreation())
                && builder.generations().views().visibleNumber() > 1
                && beanFactory.getBeanDefinition(name) instanceof AnnotatedBeanDefinition definition
                && definition.getFactoryMethodMetadata() != null
                && definition
                        .getFactoryMethodMetadata()
                        .getDeclaringClassName()
                        .startsWith("org.springframework.boot.")) {
            throw new IllegalStateException(
                    "a new embedded database would have none of the data; add a connection pool, or restart");
        }
        return null;
    }
}
