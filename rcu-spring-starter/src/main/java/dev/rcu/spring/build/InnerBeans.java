package dev.rcu.spring.build;

import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanDefinitionHolder;
import org.springframework.beans.factory.support.BeanDefinitionValueResolver;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;

/** Has Spring create an object as an inner bean: it goes through the whole life cycle under its own name, without touching the singleton of that name. */
final class InnerBeans {

    private InnerBeans() {}

    static RootBeanDefinition definitionOf(String name, DefaultListableBeanFactory beanFactory) {
        RootBeanDefinition definition =
                ((RootBeanDefinition) beanFactory.getMergedBeanDefinition(name)).cloneBeanDefinition();
        definition.setScope(ProtectedScope.NAME);
        return definition;
    }

    static @Nullable Object create(String name, RootBeanDefinition definition, DefaultListableBeanFactory beanFactory) {
        return new BeanDefinitionValueResolver(beanFactory, "rcu:" + name, definition)
                .resolveValueIfNecessary("instance", new BeanDefinitionHolder(definition, name));
    }
}
