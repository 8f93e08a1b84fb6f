package dev.rcu.spring.generation;

import dev.rcu.spring.RcuHolder;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.InstantiationAwareBeanPostProcessor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.util.ObjectUtils;

/**
 * The first of all post-processors. It makes the proxy the singleton, so a protected bean keeps its one definition, with
 * its name, qualifiers and generics, and no hidden twin turns up in look-ups by type. It also follows bean creation on
 * behalf of builds.
 */
final class CreationObserver implements InstantiationAwareBeanPostProcessor {

    private final Map<String, ProtectedBean> beans;
    private final Set<String> uninvited;
    private final Set<String> standIns;
    private final ThreadViews views;
    private final DefaultListableBeanFactory beanFactory;

    CreationObserver(
            Map<String, ProtectedBean> beans,
            Set<String> uninvited,
            ThreadViews views,
            DefaultListableBeanFactory beanFactory) {
        this.uninvited = uninvited;
        this.standIns = StandIns.in(beanFactory);
        this.beans = beans;
        this.views = views;
        this.beanFactory = beanFactory;
    }

    @Override
    public @Nullable Object postProcessBeforeInstantiation(Class<?> beanClass, String beanName) {
        ProtectedBean bean = beans.get(beanName);
        if (bean == null) {
            Build build = views.build();
            if (build != null && beanFactory.isSingletonCurrentlyInCreation(beanName)) {
                build.noteSingleton(beanName);
            }
            return null;
        }
        Creation creation = creationOf(beanName);
        if (creation != null && !creation.started) {
            creation.started = true;
            return null;
        }
        // Whoever gets the proxy expects, as of any singleton, that the bean has been initialised.
        bean.instance();
        return bean.proxy();
    }

    @Override
    public boolean postProcessAfterInstantiation(Object bean, String beanName) {
        Creation creation = creationOf(beanName);
        if (creation != null) {
            creation.unfinished = bean;
        }
        return true;
    }

    private @Nullable Creation creationOf(String beanName) {
        Build build = views.build();
        return build == null ? null : build.creationOf(beanName);
    }

    /** Stops a singleton from keeping the first version of a bean that has no proxy. */
    @Override
    public Object postProcessBeforeInitialization(Object bean, String beanName) {
        if (!(bean instanceof RcuHolder)
                && !beans.containsKey(beanName)
                && !standIns.contains(beanName)
                && beanFactory.containsBeanDefinition(beanName)
                && beanFactory.isSingletonCurrentlyInCreation(beanName)) {
            for (String dependency : beanFactory.getDependenciesForBean(beanName)) {
                ProtectedBean injected = beans.get(dependency);
                if (injected != null
                        && injected.obstacle().isPresent()
                        && !uninvited.contains(dependency)
                        && !onlyOrders(beanName, dependency)) {
                    throw injectedWithoutProxy(injected, beanName);
                }
            }
        }
        return bean;
    }

    /** Null keeps the other post-processors away from a proxy: they have already treated the instance behind it. */
    @Override
    public @Nullable Object postProcessAfterInitialization(Object bean, String beanName) {
        return beans.containsKey(beanName) && creationOf(beanName) == null ? null : bean;
    }

    private boolean onlyOrders(String beanName, String dependency) {
        return ObjectUtils.containsElement(
                beanFactory.getMergedBeanDefinition(beanName).getDependsOn(), dependency);
    }

    private static StartUpMistake injectedWithoutProxy(ProtectedBean injected, String singleton) {
        String type = injected.type().getSimpleName();
        return StartUpMistake.unprotectable(
                injected.name(),
                "%s %s, so it cannot be proxied, and '%s' would keep its first version for good"
                        .formatted(type, injected.obstacle().orElseThrow(), singleton),
                "Inject RcuHolder<%s> into '%s', or mark that bean @RcuProtected too".formatted(type, singleton));
    }
}
