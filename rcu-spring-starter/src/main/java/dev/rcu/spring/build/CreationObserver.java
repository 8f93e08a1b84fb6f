package dev.rcu.spring.build;

import dev.rcu.spring.RcuHolder;
import dev.rcu.spring.graph.Companions;
import dev.rcu.spring.graph.StandIns;
import dev.rcu.spring.graph.StartUpMistake;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import java.util.List;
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

    private final Builder builder;
    private final Generations generations;
    private final Set<String> uninvited;
    private final Set<String> standIns;
    private final DefaultListableBeanFactory beanFactory;

    CreationObserver(Builder builder, Set<String> uninvited) {
        this.builder = builder;
        this.generations = builder.generations();
        this.uninvited = uninvited;
        this.beanFactory = builder.beanFactory;
        this.standIns = StandIns.in(beanFactory);
        if (generations.protectsAnything()) {
            beanFactory.setInstantiationStrategy(new FoundObjects(beanFactory.getInstantiationStrategy(), builder));
        }
    }

    @Override
    public @Nullable Object postProcessBeforeInstantiation(Class<?> beanClass, String beanName) {
        ProtectedBean bean = generations.bean(beanName);
        if (bean == null) {
            Build build = builder.build();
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
        if (beanFactory.isAllowCircularReferences()) {
            Object unfinished = unfinished(beanName);
            if (unfinished != null) {
                return bean.proxy(unfinished);
            }
            EarlyProxies.offer(beanFactory, beanName, () -> bean.proxy(unfinished(beanName)));
        }
        // Whoever gets the proxy expects, as of any singleton, that the bean has been initialised.
        return bean.proxy(bean.instance());
    }

    private @Nullable Object unfinished(String beanName) {
        Build build = builder.build();
        return build == null ? null : build.unfinished(beanName);
    }

    @Override
    public boolean postProcessAfterInstantiation(Object bean, String beanName) {
        Creation creation = creationOf(beanName);
        if (creation != null) {
            creation.unfinished = bean;
        }
        return !isAnotherBeanReturned(bean, beanName);
    }

    /** Spring would inject it with a candidate's values, and initialise it again, while it serves. */
    private boolean isAnotherBeanReturned(Object bean, String beanName) {
        return creationOf(beanName) != null
                && generations.views().visibleNumber() > 1
                && generations.lives().isAnotherBean(bean);
    }

    private @Nullable Creation creationOf(String beanName) {
        Build build = builder.build();
        return build == null ? null : build.creationOf(beanName);
    }

    /** Stops a singleton from keeping the first version of a bean that has no proxy. */
    @Override
    public @Nullable Object postProcessBeforeInitialization(Object bean, String beanName) {
        if (isAnotherBeanReturned(bean, beanName)) {
            // Keeps the other post-processors away.
            return null;
        }
        if (!(bean instanceof RcuHolder)
                && !generations.isProtected(beanName)
                && !standIns.contains(beanName)
                && beanFactory.containsBeanDefinition(beanName)
                && beanFactory.isSingletonCurrentlyInCreation(beanName)) {
            for (String dependency : beanFactory.getDependenciesForBean(beanName)) {
                ProtectedBean injected = generations.bean(dependency);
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
        ProtectedBean protectedBean = generations.bean(beanName);
        return protectedBean != null && (protectedBean.hasProxy(bean) || creationOf(beanName) == null) ? null : bean;
    }

    private boolean onlyOrders(String beanName, String dependency) {
        return ObjectUtils.containsElement(
                beanFactory.getMergedBeanDefinition(beanName).getDependsOn(), dependency);
    }

    private StartUpMistake injectedWithoutProxy(ProtectedBean injected, String singleton) {
        String type = injected.type().getSimpleName();
        List<String> clients = Companions.of(injected.name(), beanFactory);
        String instead = clients.isEmpty()
                ? "Inject"
                : "To follow the connection's settings, name %s in rcu.protect instead. Otherwise inject"
                        .formatted(clients.get(0));
        return StartUpMistake.unprotectable(
                injected.name(),
                "%s %s, so it cannot be proxied, and '%s' would keep its first version for good"
                        .formatted(type, injected.obstacle().orElseThrow(), singleton),
                "%s RcuHolder<%s> into '%s', or mark that bean @RcuProtected too. If that bean is not yours, declare '%s' as an interface"
                        .formatted(instead, type, singleton, injected.name()));
    }
}
