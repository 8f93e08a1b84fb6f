package dev.rcu.spring.build;

import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import dev.rcu.spring.section.ThreadViews;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.AutowireCandidateQualifier;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.core.ResolvableType;

/**
 * Puts an integration's own object, a front, where the proxy of a protected client would be. It is for clients whose
 * class has final methods, and whose users ask for a supertype. A bean that is declared as that type gets the front as
 * its proxy. Any other stays without a proxy, and the front is a second bean, which injection prefers.
 */
public final class Fronts<F> implements BeanFactoryPostProcessor {

    private final Class<?> face;
    private final BiFunction<ProtectedBean, ThreadViews, F> maker;
    private final Map<String, F> fronts = new ConcurrentHashMap<>();

    /** @param face the type that the fronts have in common with their beans */
    public Fronts(Class<?> face, BiFunction<ProtectedBean, ThreadViews, F> maker) {
        this.face = face;
        this.maker = maker;
    }

    public Optional<F> of(String beanName) {
        return Optional.ofNullable(fronts.get(beanName));
    }

    /** Auto-configured after the post-processor that makes the generations, and so run after it. */
    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory beanFactory) {
        Generations generations = beanFactory.getBean(Generations.class);
        for (ProtectedBean bean : generations.beans()) {
            boolean noProxy = bean.obstacle().isPresent();
            if (noProxy ? face.isAssignableFrom(bean.type()) : face == bean.type()) {
                F front = maker.apply(bean, generations.views());
                fronts.put(bean.name(), front);
                if (noProxy) {
                    register(bean.name(), front, beanFactory);
                } else {
                    bean.useAsProxy(front);
                }
            }
        }
    }

    private void register(String name, Object front, ConfigurableListableBeanFactory beanFactory) {
        // Resolves the factory method into the merged definition.
        beanFactory.getType(name, false);
        RootBeanDefinition merged = (RootBeanDefinition) beanFactory.getMergedBeanDefinition(name);
        ResolvableType declared = merged.getResolvedFactoryMethod() == null
                ? merged.getResolvableType()
                : ResolvableType.forMethodReturnType(merged.getResolvedFactoryMethod());
        RootBeanDefinition definition = new RootBeanDefinition();
        definition.setTargetType(declared.as(face));
        definition.setInstanceSupplier(() -> front);
        definition.setDependsOn(name);
        definition.setPrimary(merged.isPrimary());
        definition.setFallback(merged.isFallback());
        definition.setAutowireCandidate(merged.isAutowireCandidate());
        definition.setDefaultCandidate(merged.isDefaultCandidate());
        definition.setQualifiedElement(merged.getResolvedFactoryMethod());
        definition.addQualifier(new AutowireCandidateQualifier(Qualifier.class, name));
        BeanDefinition behind = beanFactory.getBeanDefinition(name);
        behind.setPrimary(false);
        behind.setFallback(true);
        ((BeanDefinitionRegistry) beanFactory).registerBeanDefinition("rcuFront." + name, definition);
        beanFactory.clearMetadataCache();
    }
}
