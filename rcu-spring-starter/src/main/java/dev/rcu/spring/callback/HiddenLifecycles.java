package dev.rcu.spring.callback;

import dev.rcu.ReadSection;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import dev.rcu.spring.section.ThreadViews;
import java.util.function.Consumer;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.Lifecycle;
import org.springframework.context.Phased;
import org.springframework.context.SmartLifecycle;

/**
 * Shows Spring the life cycles that a declared type, or the lack of a proxy, hides from it. Each gets a stand-in with its
 * phase and its dependencies, so that it starts, pauses and stops when a singleton would. A hidden
 * {@link SmartInitializingSingleton} is simply called.
 */
public final class HiddenLifecycles implements SmartInitializingSingleton {

    private final Generations generations;
    private final ConfigurableListableBeanFactory beanFactory;

    public HiddenLifecycles(Generations generations, ConfigurableListableBeanFactory beanFactory) {
        this.generations = generations;
        this.beanFactory = beanFactory;
    }

    @Override
    public void afterSingletonsInstantiated() {
        for (ProtectedBean bean : generations.beans()) {
            Instance first = generations.views().newest().instance(bean.index);
            if (first.life.isBorrowed()) {
                continue;
            }
            if (first.bean instanceof SmartInitializingSingleton waiting
                    && hides(bean, SmartInitializingSingleton.class)) {
                waiting.afterSingletonsInstantiated();
            }
            if (first.bean instanceof Lifecycle
                    && hides(bean, first.bean instanceof SmartLifecycle ? SmartLifecycle.class : Lifecycle.class)) {
                addStandIn(bean);
            }
        }
    }

    private static boolean hides(ProtectedBean bean, Class<?> kind) {
        return bean.obstacle().isPresent() || !kind.isAssignableFrom(bean.type());
    }

    private void addStandIn(ProtectedBean bean) {
        String name = "rcuLifecycle." + bean.name();
        beanFactory.registerSingleton(name, new StandIn(bean, generations.views()));
        for (String dependency : beanFactory.getDependenciesForBean(bean.name())) {
            beanFactory.registerDependentBean(dependency, name);
        }
        for (String dependent : beanFactory.getDependentBeans(bean.name())) {
            beanFactory.registerDependentBean(name, dependent);
        }
    }

    private record StandIn(ProtectedBean bean, ThreadViews views) implements SmartLifecycle {

        @Override
        public void start() {
            call(Lifecycle::start);
        }

        @Override
        public void stop() {
            call(Lifecycle::stop);
        }

        @Override
        public void stop(Runnable callback) {
            try (ReadSection section = views.read()) {
                if (bean.instance() instanceof SmartLifecycle smart) {
                    smart.stop(callback);
                } else {
                    stop();
                    callback.run();
                }
            }
        }

        private void call(Consumer<Lifecycle> method) {
            try (ReadSection section = views.read()) {
                if (bean.instance() instanceof Lifecycle lifecycle) {
                    method.accept(lifecycle);
                }
            }
        }

        @Override
        public boolean isRunning() {
            return bean.instance() instanceof Lifecycle lifecycle && lifecycle.isRunning();
        }

        @Override
        public boolean isAutoStartup() {
            return bean.instance() instanceof SmartLifecycle smart && smart.isAutoStartup();
        }

        @Override
        public boolean isPauseable() {
            return bean.instance() instanceof SmartLifecycle smart && smart.isPauseable();
        }

        @Override
        public int getPhase() {
            return bean.instance() instanceof Phased phased ? phased.getPhase() : 0;
        }
    }
}
