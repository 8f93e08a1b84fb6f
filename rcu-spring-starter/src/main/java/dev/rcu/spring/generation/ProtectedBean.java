package dev.rcu.spring.generation;

import dev.rcu.spring.proxy.Call;
import dev.rcu.spring.proxy.Dispatcher;
import dev.rcu.spring.proxy.Proxies;
import dev.rcu.spring.proxy.ProxyRules;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanDefinitionHolder;
import org.springframework.beans.factory.support.BeanDefinitionValueResolver;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.util.ClassUtils;

/** A protected bean across all its generations: its proxy's dispatcher, and its holder. */
final class ProtectedBean extends Dispatcher {

    static final String SCOPE = "rcu";

    private final String name;
    private final Class<?> type;
    private final ThreadViews views;
    private final Optional<String> obstacle;

    /** As {@link #shortcut}, but for holders, which leave it to their caller to keep the instance open. */
    private volatile @Nullable Object sole;

    ProtectedBean(int index, String name, Class<?> type, ThreadViews views) {
        super(index);
        this.name = name;
        this.type = type;
        this.views = views;
        this.obstacle = ProxyRules.obstacle(type);
    }

    String name() {
        return name;
    }

    /** As declared. An instance may be of any subtype, and of another after each reload. */
    Class<?> type() {
        return type;
    }

    /** Why there is no proxy. */
    Optional<String> obstacle() {
        return obstacle;
    }

    @Override
    public Call begin() {
        return views.beginCall();
    }

    /** The caller's instance. Asking also creates it at start-up, and notes a dependency in a build. */
    Object instance() {
        Object only = sole;
        return only != null ? only : views.visible().bean(index);
    }

    Object proxy() {
        return Proxies.create(type, this);
    }

    /**
     * Has Spring create an instance. As an inner bean it goes through the whole life cycle under its own name, without
     * touching the singleton of that name.
     */
    Object create(DefaultListableBeanFactory beanFactory) {
        RootBeanDefinition definition =
                ((RootBeanDefinition) beanFactory.getMergedBeanDefinition(name)).cloneBeanDefinition();
        definition.setScope(SCOPE);
        Object bean = new BeanDefinitionValueResolver(beanFactory, "rcu:" + name, definition)
                .resolveValueIfNecessary("instance", new BeanDefinitionHolder(definition, name));
        if (bean == null || !ClassUtils.isAssignableValue(type, bean)) {
            throw new UnprotectableBeanException(
                    name,
                    "it is null, or a post-processor has turned it into something that is no " + type.getName(),
                    "Return an instance, and declare the bean with an interface that it keeps");
        }
        return bean;
    }

    void setSoleInstance(@Nullable Instance instance) {
        sole = instance == null ? null : instance.bean;
        // A subclass, such as an AOP proxy, may have overridden a plain getter.
        shortcut =
                instance != null && !instance.needsClosing() && instance.bean.getClass() == type ? instance.bean : null;
    }
}
