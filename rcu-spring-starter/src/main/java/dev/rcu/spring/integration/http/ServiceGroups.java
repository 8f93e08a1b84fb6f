package dev.rcu.spring.integration.http;

import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.graph.Adapter;
import dev.rcu.spring.graph.Marks;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanDefinitionHolder;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.BeanDefinitionValueResolver;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;
import org.springframework.web.service.registry.AbstractHttpServiceRegistrar;
import org.springframework.web.service.registry.HttpServiceGroupConfigurer;
import org.springframework.web.service.registry.HttpServiceProxyRegistry;

/**
 * The clients of {@code @ImportHttpServices}. One factory bean makes those of all groups at once, so to protect one is to
 * protect them all, and the registry that they come from.
 */
public final class ServiceGroups implements Adapter {

    private static final String REGISTRY = AbstractHttpServiceRegistrar.HTTP_SERVICE_PROXY_REGISTRY_BEAN_NAME;
    private static final String GROUP = "httpServiceGroupName";

    /** A group's name, or an interface's. */
    @Override
    public List<String> meantBy(String name, DefaultListableBeanFactory beanFactory) {
        return clientsIn(beanFactory).stream()
                .filter(client -> !beanFactory.containsBean(name) && goesBy(name, client, beanFactory))
                .toList();
    }

    private static boolean goesBy(String name, String client, DefaultListableBeanFactory beanFactory) {
        Class<?> type = typeOf(client, beanFactory);
        return name.equals(beanFactory.getBeanDefinition(client).getAttribute(GROUP))
                || name.equals(type.getName())
                || name.equals(StringUtils.uncapitalizeAsProperty(type.getSimpleName()));
    }

    @Override
    public void prepare(Set<String> named, DefaultListableBeanFactory beanFactory) {
        List<String> clients = clientsIn(beanFactory);
        boolean wanted = named.contains(REGISTRY)
                || clients.stream()
                        .anyMatch(client ->
                                named.contains(client) || Marks.has(typeOf(client, beanFactory), RcuProtected.class));
        if (wanted && !clients.isEmpty()) {
            named.add(REGISTRY);
            named.addAll(clients);
            declareAsItsProduct((AbstractBeanDefinition) beanFactory.getBeanDefinition(REGISTRY), beanFactory);
            beanFactory.clearMetadataCache();
            // The factory bean looks them up, which leaves no record.
            for (String configurer : beanFactory.getBeanNamesForType(HttpServiceGroupConfigurer.class, true, false)) {
                beanFactory.registerDependentBean(configurer, REGISTRY);
            }
        }
    }

    /** Each instance then comes from a factory bean of its own. */
    private static void declareAsItsProduct(AbstractBeanDefinition registry, DefaultListableBeanFactory beanFactory) {
        AbstractBeanDefinition factory = registry.cloneBeanDefinition();
        factory.setScope(BeanDefinition.SCOPE_PROTOTYPE);
        registry.getConstructorArgumentValues().clear();
        registry.setBeanClass(HttpServiceProxyRegistry.class);
        if (registry instanceof RootBeanDefinition root) {
            root.setTargetType(HttpServiceProxyRegistry.class);
        }
        registry.setInstanceSupplier(() -> new BeanDefinitionValueResolver(beanFactory, "rcu:" + REGISTRY, factory)
                .resolveValueIfNecessary("registry", new BeanDefinitionHolder(factory, REGISTRY + "Factory")));
    }

    private static List<String> clientsIn(DefaultListableBeanFactory beanFactory) {
        return Stream.of(beanFactory.getBeanDefinitionNames())
                .filter(name -> beanFactory.getBeanDefinition(name).hasAttribute(GROUP))
                .toList();
    }

    private static Class<?> typeOf(String client, DefaultListableBeanFactory beanFactory) {
        return ClassUtils.resolveClassName(
                client.substring(client.lastIndexOf('#') + 1), beanFactory.getBeanClassLoader());
    }
}
