package dev.rcu.spring.callback;

import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import java.lang.reflect.Method;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ApplicationListenerMethodAdapter;
import org.springframework.context.event.EventListenerFactory;
import org.springframework.core.Ordered;

/** Sends the events for protected beans' {@code @EventListener} methods by way of {@link ProtectedListeners}. */
public final class ListenerMethods implements EventListenerFactory, Ordered {

    /** Spring makes its factories before any post-processor has run, so the other beans are looked up late. */
    private final BeanFactory beanFactory;

    public ListenerMethods(BeanFactory beanFactory) {
        this.beanFactory = beanFactory;
    }

    @Override
    public boolean supportsMethod(Method method) {
        return generations().beans().stream()
                .anyMatch(bean -> method.getDeclaringClass().isAssignableFrom(bean.type()));
    }

    @Override
    public ApplicationListener<?> createApplicationListener(String beanName, Class<?> type, Method method) {
        ProtectedBean bean = generations().bean(beanName);
        if (bean == null) {
            return new ApplicationListenerMethodAdapter(beanName, type, method);
        }
        ProtectedListeners listeners = beanFactory.getBean(ProtectedListeners.class);
        Adapter adapter = new Adapter(bean, type, method, listeners);
        listeners.add(adapter);
        return adapter;
    }

    private Generations generations() {
        return beanFactory.getBean(Generations.class);
    }

    /** Just ahead of Spring's default, and so behind those for annotations with a meaning of their own. */
    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE - 1;
    }

    private static final class Adapter extends ApplicationListenerMethodAdapter implements Listener {

        private final ProtectedBean bean;
        private final ProtectedListeners listeners;

        Adapter(ProtectedBean bean, Class<?> type, Method method, ProtectedListeners listeners) {
            super(bean.name(), type, method);
            this.bean = bean;
            this.listeners = listeners;
        }

        @Override
        public ProtectedBean bean() {
            return bean;
        }

        @Override
        public void onApplicationEvent(ApplicationEvent event) {
            listeners.deliver(this, event);
        }

        @Override
        public void hear(ApplicationEvent event) {
            super.onApplicationEvent(event);
        }
    }
}
