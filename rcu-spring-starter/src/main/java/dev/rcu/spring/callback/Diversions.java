package dev.rcu.spring.callback;

import dev.rcu.spring.graph.StartUpMistake;
import dev.rcu.spring.proxy.Listeners;
import dev.rcu.spring.proxy.Proxies;
import dev.rcu.spring.proxy.ProxyRules;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.TargetSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.InstantiationAwareBeanPostProcessor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.util.ReflectionUtils;

/**
 * Keeps the instances of protected beans from the post-processors that would hold on to them. Those that register
 * message listeners get the proxy instead, once. Spring Cloud's, which collects beans to rebind in place, gets nothing.
 */
public final class Diversions implements InstantiationAwareBeanPostProcessor {

    private static final String REBINDING = "org.springframework.cloud.context.properties.ConfigurationPropertiesBeans";

    private final DefaultListableBeanFactory beanFactory;
    private final Map<String, Class<?>> types;

    /** @param types those of the protected beans, by name */
    public Diversions(DefaultListableBeanFactory beanFactory, Map<String, Class<?>> types) {
        this.beanFactory = beanFactory;
        this.types = types;
        types.forEach(Diversions::refuseListenerWithoutProxy);
    }

    private static void refuseListenerWithoutProxy(String name, Class<?> type) {
        for (Method method : ReflectionUtils.getAllDeclaredMethods(type)) {
            if (Listeners.isListener(method)
                    && (Modifier.isPrivate(method.getModifiers())
                            || ProxyRules.obstacle(type).isPresent())) {
                throw StartUpMistake.unprotectable(
                        name,
                        "no proxy can stand in for its listener method " + method.getName() + "()",
                        "Move the method to an ordinary bean, and inject this one there");
            }
        }
    }

    /** Spring announces no moment at which all post-processors are there and no bean is, so look each time. */
    @Override
    public @Nullable Object postProcessBeforeInstantiation(Class<?> beanClass, String beanName) {
        List<BeanPostProcessor> processors = beanFactory.getBeanPostProcessors();
        if (types.containsKey(beanName) && processors.stream().anyMatch(Diversions::holdsOn)) {
            processors.replaceAll(
                    processor -> holdsOn(processor) ? new Diverted(processor, types.keySet()) : processor);
        }
        return null;
    }

    private static boolean holdsOn(BeanPostProcessor processor) {
        for (Class<?> type = processor.getClass(); type != null; type = type.getSuperclass()) {
            if (type.getName().equals(REBINDING) || type.getName().endsWith("ListenerAnnotationBeanPostProcessor")) {
                return true;
            }
        }
        return false;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String beanName) {
        Class<?> type = types.get(beanName);
        if (type != null
                && Proxies.isProxy(bean)
                && Stream.of(ReflectionUtils.getAllDeclaredMethods(type)).anyMatch(Listeners::isListener)) {
            Object listener = asDeclared(bean, type);
            for (BeanPostProcessor processor : beanFactory.getBeanPostProcessors()) {
                if (processor instanceof Diverted diverted) {
                    diverted.delegate.postProcessAfterInitialization(listener, beanName);
                }
            }
        }
        return bean;
    }

    /** They look behind a proxy only if it is Spring's, and would find each method twice in ours. */
    private Object asDeclared(Object proxy, Class<?> type) {
        ProxyFactory factory = new ProxyFactory();
        factory.setProxyTargetClass(true);
        factory.setTargetSource(new Declared(proxy, type));
        return factory.getProxy(beanFactory.getBeanClassLoader());
    }

    private record Declared(Object proxy, Class<?> type) implements TargetSource {

        @Override
        public Class<?> getTargetClass() {
            return type;
        }

        @Override
        public Object getTarget() {
            return proxy;
        }
    }

    private record Diverted(BeanPostProcessor delegate, Set<String> protectedNames) implements BeanPostProcessor {

        @Override
        public @Nullable Object postProcessBeforeInitialization(Object bean, String name) {
            return protectedNames.contains(name) ? bean : delegate.postProcessBeforeInitialization(bean, name);
        }

        @Override
        public @Nullable Object postProcessAfterInitialization(Object bean, String name) {
            return protectedNames.contains(name) ? bean : delegate.postProcessAfterInitialization(bean, name);
        }
    }
}
