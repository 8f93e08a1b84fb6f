package dev.rcu.spring.integration.jdbc;

import dev.rcu.spring.build.Builder;
import java.lang.reflect.Field;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.InstantiationAwareBeanPostProcessor;
import org.springframework.util.ReflectionUtils;

/** Keeps the data of the in-memory database that Boot provides when there is no URL. */
public final class EmbeddedDatabases implements InstantiationAwareBeanPostProcessor {

    private final Builder builder;
    private final ConfigurableListableBeanFactory beanFactory;
    private final Map<String, String> names = new ConcurrentHashMap<>();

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
                && isBoots(definition.getFactoryMethodMetadata().getDeclaringClassName())) {
            throw new IllegalStateException(
                    "a new embedded database would have none of the data; add a connection pool, or restart");
        }
        return null;
    }

    /** Each {@code DataSourceProperties} would draw a name of its own, and it has no setter for that. */
    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        Class<?> type = bean.getClass();
        if (builder.generations().protectsAnything()
                && isBoots(type.getName())
                && type.getSimpleName().equals("DataSourceProperties")) {
            Field field = ReflectionUtils.findField(type, "uniqueName", String.class);
            if (field != null && field.trySetAccessible()) {
                ReflectionUtils.setField(
                        field,
                        bean,
                        names.computeIfAbsent(name, key -> UUID.randomUUID().toString()));
            } else {
                LogFactory.getLog(EmbeddedDatabases.class)
                        .warn("With this version of Spring Boot a reload may replace an embedded database by an empty"
                                + " one; set spring.datasource.generate-unique-name=false");
            }
        }
        return bean;
    }

    private static boolean isBoots(String name) {
        return name.startsWith("org.springframework.boot.");
    }
}
