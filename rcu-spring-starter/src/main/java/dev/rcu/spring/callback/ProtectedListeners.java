package dev.rcu.spring.callback;

import static java.util.Objects.requireNonNullElse;

import dev.rcu.ReadSection;
import dev.rcu.spring.RcuHolder;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.section.ThreadViews;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ApplicationEventMulticaster;
import org.springframework.context.event.GenericApplicationListener;
import org.springframework.context.event.GenericApplicationListenerAdapter;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.OrderUtils;

/**
 * Sends events to the current instance of each protected {@link ApplicationListener}. Spring registers such a bean by
 * name, and would forget the name as soon as any instance of it is destroyed.
 */
public final class ProtectedListeners implements SmartInitializingSingleton {

    private final Generations generations;
    private final ConfigurableApplicationContext context;

    public ProtectedListeners(Generations generations, ConfigurableApplicationContext context) {
        this.generations = generations;
        this.context = context;
    }

    @Override
    public void afterSingletonsInstantiated() {
        ApplicationEventMulticaster multicaster = context.getBean(
                AbstractApplicationContext.APPLICATION_EVENT_MULTICASTER_BEAN_NAME, ApplicationEventMulticaster.class);
        for (Generations.BeanStatus bean : generations.status()) {
            RcuHolder<Object> holder = generations.holder(bean.name());
            if (holder.get() instanceof ApplicationListener<?> first) {
                ResolvableType declared = context.getBeanFactory()
                        .getMergedBeanDefinition(bean.name())
                        .getResolvableType();
                multicaster.removeApplicationListenerBean(bean.name());
                context.addApplicationListener(new Forwarder(
                        holder,
                        declared.as(ApplicationListener.class).getGeneric(),
                        requireNonNullElse(
                                OrderUtils.getOrder(AopUtils.getTargetClass(first)),
                                adapt(first).getOrder()),
                        generations.views()));
            }
        }
    }

    private static GenericApplicationListener adapt(Object listener) {
        return new GenericApplicationListenerAdapter((ApplicationListener<?>) listener);
    }

    private record Forwarder(RcuHolder<Object> holder, ResolvableType declaredEvent, int order, ThreadViews views)
            implements GenericApplicationListener {

        @Override
        public boolean supportsEventType(ResolvableType eventType) {
            return (declaredEvent.resolve() == null || declaredEvent.isAssignableFrom(eventType))
                    && adapt(holder.get()).supportsEventType(eventType);
        }

        @Override
        public boolean supportsSourceType(@Nullable Class<?> sourceType) {
            return adapt(holder.get()).supportsSourceType(sourceType);
        }

        @Override
        public void onApplicationEvent(ApplicationEvent event) {
            try (ReadSection section = views.read()) {
                adapt(holder.get()).onApplicationEvent(event);
            }
        }

        @Override
        public int getOrder() {
            return order;
        }
    }
}
