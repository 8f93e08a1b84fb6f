package dev.rcu.spring.callback;

import dev.rcu.spring.build.Preparer;
import dev.rcu.spring.generation.Errand;
import dev.rcu.spring.generation.Life;
import dev.rcu.spring.proxy.Proxies;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.Ordered;

/**
 * Closes the pools behind a protected wrapper, which are no beans, and which nobody else would close. A pool stays open if
 * the wrapper only found it, or while another bean or instance has it too.
 */
public final class InnerPools<T> implements SmartInitializingSingleton, Preparer, Ordered {

    private final Layers<T> layers;
    private final Function<T, Optional<Runnable>> closers;
    private final Generations generations;
    private final ConfigurableListableBeanFactory beanFactory;
    private final Map<Life, T> open = new ConcurrentHashMap<>();

    /** @param closers tells how to close a layer, if it is a pool or passes that on to one */
    public InnerPools(
            Layers<T> layers,
            Function<T, Optional<Runnable>> closers,
            Generations generations,
            ConfigurableListableBeanFactory beanFactory) {
        this.layers = layers;
        this.closers = closers;
        this.generations = generations;
        this.beanFactory = beanFactory;
    }

    @Override
    public void afterSingletonsInstantiated() {
        generations.beans().stream().filter(ProtectedBean::lends).forEach(bean -> adopt(bean.instance()));
    }

    @Override
    public void prepare(String beanName, Object previous, Object next) {
        adopt(next);
    }

    private void adopt(Object bean) {
        if (layers.type().isInstance(bean)) {
            generations.lives().of(bean).ifPresent(life -> {
                T wrapper = layers.type().cast(bean);
                if (open.putIfAbsent(life, wrapper) == null) {
                    // Also now, because Spring may have forgotten the other beans by the time that this one ends.
                    life.noteOlder(ofOrdinaryBeans());
                    life.onEnd(() -> close(life, wrapper));
                }
            });
        }
    }

    /** It looks only now, since a router may open a pool on first use. */
    private void close(Life life, T wrapper) {
        open.remove(life);
        Set<Object> needed = ofOrdinaryBeans();
        open.values().forEach(other -> needed.addAll(layers.within(other).values()));
        for (T layer : layers.within(wrapper).values()) {
            if (life.hasBrought(layer) && !needed.contains(layer) && !leadsToAPool(layer)) {
                closers.apply(layer).ifPresent(closer -> Errand.attempt("Closing an inner pool", closer));
            }
        }
    }

    /** Closing such a wrapper may close the pool, whoever owns that. */
    private boolean leadsToAPool(T layer) {
        return Proxies.isProxy(layer)
                || layers.within(layer).values().stream()
                        .anyMatch(inner -> inner != layer
                                && (Proxies.isProxy(inner)
                                        || closers.apply(inner).isPresent()));
    }

    private Set<Object> ofOrdinaryBeans() {
        Set<Object> found = Collections.newSetFromMap(new IdentityHashMap<>());
        BeanFactory factory = beanFactory;
        while (factory instanceof ConfigurableBeanFactory registry) {
            Stream.of(registry.getSingletonNames())
                    .filter(registry::containsSingleton)
                    .map(registry::getSingleton)
                    .filter(layers.type()::isInstance)
                    .forEach(bean ->
                            found.addAll(layers.within(layers.type().cast(bean)).values()));
            factory = registry.getParentBeanFactory();
        }
        return found;
    }

    /** Before anything can reject the instance. */
    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE;
    }
}
