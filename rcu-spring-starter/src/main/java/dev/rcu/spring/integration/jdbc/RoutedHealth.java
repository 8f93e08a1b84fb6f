package dev.rcu.spring.integration.jdbc;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.publish.Generations;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.target.HotSwappableTargetSource;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanDefinitionHolder;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.support.BeanDefinitionValueResolver;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.util.ClassUtils;

/**
 * Boot's {@code db} health check takes a router's pools out of it once, and would go on asking them after they have closed.
 * So Boot makes it again for each new router. It goes by names, since the health types differ between Boot 3 and 4.
 */
public final class RoutedHealth implements BeanPostProcessor, Callback {

    private static final String BEAN = "dbHealthContributor";

    private final Generations generations;
    private final DefaultListableBeanFactory beanFactory;
    private volatile @Nullable HotSwappableTargetSource current;

    public RoutedHealth(Generations generations, DefaultListableBeanFactory beanFactory) {
        this.generations = generations;
        this.beanFactory = beanFactory;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (!name.equals(BEAN) || !isBootsComposite(bean) || !protectsADataSource()) {
            return bean;
        }
        HotSwappableTargetSource target = new HotSwappableTargetSource(bean);
        current = target;
        ProxyFactory proxy = new ProxyFactory(ClassUtils.getAllInterfaces(bean));
        proxy.setTargetSource(target);
        return proxy.getProxy(beanFactory.getBeanClassLoader());
    }

    private boolean isBootsComposite(Object bean) {
        return ClassUtils.getAllInterfacesAsSet(bean).stream()
                        .anyMatch(type -> type.getSimpleName().equals("CompositeHealthContributor"))
                && beanFactory.containsBeanDefinition(BEAN)
                && String.valueOf(beanFactory.getBeanDefinition(BEAN).getFactoryBeanName())
                        .startsWith("org.springframework.boot.");
    }

    private boolean protectsADataSource() {
        return generations.beans().stream().anyMatch(bean -> DataSource.class.isAssignableFrom(bean.type()));
    }

    @Override
    public void replay(Candidate candidate) {
        HotSwappableTargetSource target = current;
        if (target != null
                && candidate.successions().stream().anyMatch(each -> each.next().bean instanceof DataSource)) {
            candidate.whenLive(() -> target.swap(makeAgain()));
        }
    }

    private Object makeAgain() {
        RootBeanDefinition definition =
                ((RootBeanDefinition) beanFactory.getMergedBeanDefinition(BEAN)).cloneBeanDefinition();
        definition.setScope(BeanDefinition.SCOPE_PROTOTYPE);
        return requireNonNull(new BeanDefinitionValueResolver(beanFactory, "rcu:" + BEAN, definition)
                .resolveValueIfNecessary("health", new BeanDefinitionHolder(definition, "rcuRoutedHealthCheck")));
    }
}
