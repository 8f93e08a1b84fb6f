package dev.rcu.spring.build;

import dev.rcu.spring.generation.Lives;
import dev.rcu.spring.publish.Generations;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.support.InstantiationStrategy;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.core.annotation.AnnotatedElementUtils;

/**
 * Tells an object that a protected {@code @Bean} method made from one that it only found: in a constant, a field of its
 * configuration class, or a singleton that it was given. No generation may close the second kind.
 */
final class FoundObjects implements InstantiationStrategy {

    private final InstantiationStrategy delegate;
    private final Builder builder;
    private final Generations generations;

    FoundObjects(InstantiationStrategy delegate, Builder builder) {
        this.delegate = delegate;
        this.builder = builder;
        this.generations = builder.generations();
    }

    @Override
    public Object instantiate(
            RootBeanDefinition definition,
            @Nullable String name,
            BeanFactory owner,
            @Nullable Object factory,
            Method method,
            @Nullable Object... arguments) {
        if (name == null || !generations.isProtected(name)) {
            return delegate.instantiate(definition, name, owner, factory, method, arguments);
        }
        Lives lives = generations.lives();
        List<Object> roots = new ArrayList<>(factory == null ? List.of() : List.of(factory));
        // Anything else, such as a builder, was made for this call.
        Arrays.stream(arguments)
                .filter(Objects::nonNull)
                .filter(lives::isAnotherBean)
                .forEach(roots::add);
        Set<Object> before = Belongings.of(method.getDeclaringClass(), roots);
        Object result = delegate.instantiate(definition, name, owner, factory, method, arguments);
        if (generations.views().visibleNumber() > 1 && isBound(method, result) && lives.isSpokenFor(result)) {
            throw new IllegalStateException("its @Bean method returned an object that is in use, and binding would"
                    + " change that in place; return a new one");
        }
        Optional.ofNullable(builder.build())
                .map(build -> build.creationOf(name))
                .ifPresent(creation -> creation.older = before);
        if (before.contains(result)) {
            lives.noteFound(result);
        }
        return result;
    }

    private boolean isBound(Method method, Object result) {
        return AnnotatedElementUtils.hasAnnotation(method, ConfigurationProperties.class)
                || (AnnotatedElementUtils.hasAnnotation(result.getClass(), ConfigurationProperties.class)
                        && !generations.lives().isAnotherBean(result));
    }

    @Override
    public Object instantiate(RootBeanDefinition definition, @Nullable String name, BeanFactory owner) {
        return delegate.instantiate(definition, name, owner);
    }

    @Override
    public Object instantiate(
            RootBeanDefinition definition,
            @Nullable String name,
            BeanFactory owner,
            Constructor<?> constructor,
            Object... arguments) {
        return delegate.instantiate(definition, name, owner, constructor, arguments);
    }

    @Override
    public Class<?> getActualBeanClass(RootBeanDefinition definition, @Nullable String name, BeanFactory owner) {
        return delegate.getActualBeanClass(definition, name, owner);
    }
}
