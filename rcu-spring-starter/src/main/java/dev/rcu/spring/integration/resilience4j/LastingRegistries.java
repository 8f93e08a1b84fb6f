package dev.rcu.spring.integration.resilience4j;

import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/**
 * Beside Spring Cloud, Resilience4j puts its registries in the refresh scope, where each refresh closes every open
 * breaker. Those that are retuned in place become singletons behind the same scoped proxies.
 */
public final class LastingRegistries implements BeanFactoryPostProcessor {

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory beanFactory) {
        Registries registries = new Registries(beanFactory);
        Part.present()
                .flatMap(part -> registries.nameOf(part.registryType()).stream())
                .filter(ScopedProxyUtils::isScopedTarget)
                .forEach(name -> {
                    BeanDefinition registry = beanFactory.getBeanDefinition(name);
                    registry.setScope(BeanDefinition.SCOPE_SINGLETON);
                    // A proxy made after a singleton would extend its class, which is final, and not its interface.
                    registry.setDependsOn(ScopedProxyUtils.getOriginalBeanName(name));
                });
    }
}
