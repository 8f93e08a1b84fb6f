package dev.rcu.spring.callback;

import dev.rcu.spring.build.Builder;
import java.lang.reflect.Modifier;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ApplicationEventMulticaster;
import org.springframework.context.event.SimpleApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.ResolvableType;

/** Stands before the context's multicaster, which may be the application's own, and sees each event and each new listener. */
public final class EventGate implements BeanPostProcessor {

    private static final String MULTICASTER = AbstractApplicationContext.APPLICATION_EVENT_MULTICASTER_BEAN_NAME;

    private final ConfigurableListableBeanFactory beanFactory;
    private final HeldEvents events;
    private final AddedListeners listeners;

    private EventGate(Builder builder, ConfigurableApplicationContext context) {
        this.beanFactory = context.getBeanFactory();
        this.events = new HeldEvents(builder, beanFactory);
        this.listeners = new AddedListeners(builder, context);
    }

    /** Call this before the context looks for its multicaster. */
    public static void install(Builder builder, ConfigurableApplicationContext context) {
        if (!builder.generations().protectsAnythingOnRequest()
                || builder.generations().isProtected(MULTICASTER)) {
            return;
        }
        EventGate gate = new EventGate(builder, context);
        ConfigurableListableBeanFactory beanFactory = context.getBeanFactory();
        beanFactory.registerSingleton("rcuAddedListeners", gate.listeners);
        beanFactory.registerSingleton("rcuHeldEvents", gate.events);
        beanFactory.addBeanPostProcessor(gate);
        if (!beanFactory.containsLocalBean(MULTICASTER)) {
            beanFactory.registerSingleton(MULTICASTER, gate.new GatedMulticaster());
        }
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String beanName) {
        return beanName.equals(MULTICASTER) && bean instanceof ApplicationEventMulticaster own ? before(own) : bean;
    }

    private Object before(ApplicationEventMulticaster real) {
        if (Modifier.isFinal(real.getClass().getModifiers())) {
            LogFactory.getLog(EventGate.class)
                    .warn("The class of '" + MULTICASTER + "' is final, so the events and listeners of a reload that is"
                            + " then rejected reach the application. Make that class not final.");
            return real;
        }
        ProxyFactory proxy = new ProxyFactory(real);
        proxy.setProxyTargetClass(true);
        proxy.addAdvice((MethodInterceptor) call -> isTakenOver(call) ? null : call.proceed());
        return proxy.getProxy(beanFactory.getBeanClassLoader());
    }

    private boolean isTakenOver(MethodInvocation call) {
        @Nullable Object[] arguments = call.getArguments();
        String method = call.getMethod().getName();
        Object first = arguments.length == 0 ? null : arguments[0];
        if (method.equals("multicastEvent") && first instanceof ApplicationEvent event) {
            return holds(event, arguments[arguments.length - 1] instanceof ResolvableType type ? type : null);
        }
        return first instanceof ApplicationListener<?> listener
                && ((method.equals("addApplicationListener") && listeners.add(listener))
                        || (method.equals("removeApplicationListener") && listeners.remove(listener)));
    }

    private boolean holds(ApplicationEvent event, @Nullable ResolvableType type) {
        boolean held = events.hold(event, type);
        if (!held) {
            listeners.note(event);
        }
        return held;
    }

    /** Spring's default needs no proxy, which would cost the start a generated class, and each request a reflective call. */
    private final class GatedMulticaster extends SimpleApplicationEventMulticaster {

        GatedMulticaster() {
            super(beanFactory);
        }

        @Override
        public void multicastEvent(ApplicationEvent event, @Nullable ResolvableType type) {
            if (!holds(event, type)) {
                super.multicastEvent(event, type);
            }
        }

        @Override
        public void addApplicationListener(ApplicationListener<?> listener) {
            if (!listeners.add(listener)) {
                super.addApplicationListener(listener);
            }
        }

        @Override
        public void removeApplicationListener(ApplicationListener<?> listener) {
            if (!listeners.remove(listener)) {
                super.removeApplicationListener(listener);
            }
        }
    }
}
