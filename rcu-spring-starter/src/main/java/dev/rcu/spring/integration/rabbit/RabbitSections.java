package dev.rcu.spring.integration.rabbit;

import dev.rcu.ReadSection;
import dev.rcu.spring.section.ThreadViews;
import java.util.stream.Stream;
import org.aopalliance.aop.Advice;
import org.aopalliance.intercept.MethodInterceptor;
import org.jspecify.annotations.Nullable;
import org.springframework.amqp.rabbit.config.BaseRabbitListenerContainerFactory;
import org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.config.BeanPostProcessor;

/** Makes each delivery to a RabbitMQ listener one section, with its conversion and its retries. */
public final class RabbitSections implements BeanPostProcessor {

    private final ThreadViews views;

    public RabbitSections(ThreadViews views) {
        this.views = views;
    }

    @Override
    public Object postProcessBeforeInitialization(Object bean, String beanName) {
        if (bean instanceof BaseRabbitListenerContainerFactory<?> factory) {
            factory.setAdviceChain(ahead(factory.getAdviceChain()));
        } else if (bean instanceof AbstractMessageListenerContainer container) {
            container.setAdviceChain(
                    ahead((Advice[]) new DirectFieldAccessor(container).getPropertyValue("adviceChain")));
        }
        return bean;
    }

    private Advice[] ahead(Advice @Nullable [] chain) {
        MethodInterceptor inSection = delivery -> {
            try (ReadSection section = views.readNewest(() -> "RabbitMQ message")) {
                return delivery.proceed();
            }
        };
        return Stream.concat(Stream.of(inSection), chain == null ? Stream.empty() : Stream.of(chain))
                .toArray(Advice[]::new);
    }
}
