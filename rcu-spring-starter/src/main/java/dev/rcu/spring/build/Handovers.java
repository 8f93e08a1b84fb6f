package dev.rcu.spring.build;

import dev.rcu.spring.RcuHandover;
import java.lang.reflect.Method;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.core.Ordered;
import org.springframework.core.ResolvableType;

/** Applies the application's {@link RcuHandover} beans. */
public final class Handovers implements Preparer, Ordered {

    private final ConfigurableListableBeanFactory beanFactory;

    public Handovers(ConfigurableListableBeanFactory beanFactory) {
        this.beanFactory = beanFactory;
    }

    @Override
    @SuppressWarnings("unchecked") // both instances are checked against the declared type argument
    public void prepare(String beanName, Object previous, Object next) throws Exception {
        for (String name : beanFactory.getBeanNamesForType(RcuHandover.class)) {
            RcuHandover<Object> handover = (RcuHandover<Object>) beanFactory.getBean(name);
            Class<?> type = typeOf(name, handover);
            if (type.isInstance(previous) && type.isInstance(next)) {
                handover.handOver(previous, next);
            }
        }
    }

    @SuppressWarnings("unchecked")
    boolean hasOneFor(Object instance) {
        return Stream.of(beanFactory.getBeanNamesForType(RcuHandover.class))
                .anyMatch(name -> typeOf(name, (RcuHandover<Object>) beanFactory.getBean(name))
                        .isInstance(instance));
    }

    @Override
    public int getOrder() {
        return 0;
    }

    /** A lambda's type argument shows only in the method that declares it. */
    private Class<?> typeOf(String name, RcuHandover<Object> handover) {
        Method factory = beanFactory.containsBeanDefinition(name)
                ? ((RootBeanDefinition) beanFactory.getMergedBeanDefinition(name)).getResolvedFactoryMethod()
                : null;
        ResolvableType declared =
                factory != null ? ResolvableType.forMethodReturnType(factory) : ResolvableType.forInstance(handover);
        return declared.as(RcuHandover.class).getGeneric().toClass();
    }
}
