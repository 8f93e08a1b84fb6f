package dev.rcu.spring.integration.feign;

import dev.rcu.spring.source.Keys;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.cloud.openfeign.FeignClient;
import org.springframework.cloud.openfeign.FeignClientFactoryBean;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.env.Environment;
import org.springframework.util.PropertyPlaceholderHelper;
import org.springframework.util.StringUtils;

/** One {@code @FeignClient}, as Spring Cloud has registered it. */
record Declaration(String bean, Class<?> type, FeignClient annotation, String name, String contextId) {

    /** With {@code lazy-attributes-resolution}, the factory bean is only this attribute of the definition. */
    private static final String LAZY = "feignClientsRegistrarFactoryBean";

    static Optional<Declaration> of(String bean, DefaultListableBeanFactory beanFactory) {
        BeanDefinition definition = beanFactory.getBeanDefinition(bean);
        if (definition.getAttribute(LAZY) instanceof FeignClientFactoryBean lazy) {
            return of(bean, lazy.getType(), lazy.getName(), lazy.getContextId());
        }
        if (FeignClientFactoryBean.class.getName().equals(definition.getBeanClassName())
                && definition.getAttribute(FactoryBean.OBJECT_TYPE_ATTRIBUTE) instanceof Class<?> type) {
            return of(bean, type, textOf("name", definition), textOf("contextId", definition));
        }
        return Optional.empty();
    }

    private static Optional<Declaration> of(String bean, Class<?> type, String name, String contextId) {
        return Optional.ofNullable(AnnotatedElementUtils.findMergedAnnotation(type, FeignClient.class))
                .map(annotation -> new Declaration(bean, type, annotation, name, contextId));
    }

    private static String textOf(String property, BeanDefinition definition) {
        return String.valueOf(definition.getPropertyValues().get(property));
    }

    boolean goesBy(String guess) {
        return guess.equals(name)
                || guess.equals(contextId)
                || guess.equals(StringUtils.uncapitalizeAsProperty(type.getSimpleName()));
    }

    /** Also those that the values refer to. */
    Set<String> keysInItsAddress(Environment environment) {
        Set<String> keys = new HashSet<>();
        new PropertyPlaceholderHelper("${", "}", ":", null, true)
                .replacePlaceholders(annotation.url() + annotation.path(), key -> {
                    keys.add(key);
                    return unresolved(key, environment);
                });
        return keys;
    }

    private static @Nullable String unresolved(String key, Environment environment) {
        for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
            ConfigurationProperty property = source.getConfigurationProperty(Keys.nameOf(key));
            if (property != null) {
                return property.getValue().toString();
            }
        }
        return null;
    }
}
