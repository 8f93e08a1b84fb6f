package dev.rcu.spring.definition;

import dev.rcu.spring.RcuHolder;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanDefinitionHolder;
import org.springframework.beans.factory.config.DependencyDescriptor;
import org.springframework.beans.factory.support.AutowireCandidateResolver;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.core.ResolvableType;

/**
 * Makes {@code RcuHolder<T>} injectable wherever {@code T} would be. Each holder is an ordinary bean, but whether it is a
 * candidate is asked of its protected bean, so supertypes, qualifiers and parameter names all count.
 */
final class Holders implements AutowireCandidateResolver {

    private static final String PREFIX = "rcuHolder.";

    private final AutowireCandidateResolver delegate;
    private final DefaultListableBeanFactory beanFactory;

    private Holders(DefaultListableBeanFactory beanFactory) {
        this.delegate = beanFactory.getAutowireCandidateResolver();
        this.beanFactory = beanFactory;
    }

    static void register(
            DefaultListableBeanFactory beanFactory, String name, ResolvableType type, RcuHolder<?> holder) {
        BeanDefinition target = beanFactory.getBeanDefinition(name);
        RootBeanDefinition definition = new RootBeanDefinition(RcuHolder.class);
        definition.setTargetType(ResolvableType.forClassWithGenerics(RcuHolder.class, type));
        definition.setInstanceSupplier(() -> holder);
        definition.setPrimary(target.isPrimary());
        definition.setFallback(target.isFallback());
        definition.setRole(BeanDefinition.ROLE_INFRASTRUCTURE);
        beanFactory.registerBeanDefinition(PREFIX + name, definition);
        // So that a bean with the holder is closed before the bean in it.
        beanFactory.registerDependentBean(name, PREFIX + name);
    }

    static void resolveLikeTheirBeans(DefaultListableBeanFactory beanFactory) {
        beanFactory.setAutowireCandidateResolver(new Holders(beanFactory));
    }

    @Override
    public boolean isAutowireCandidate(BeanDefinitionHolder candidate, DependencyDescriptor descriptor) {
        if (!candidate.getBeanName().startsWith(PREFIX)) {
            return delegate.isAutowireCandidate(candidate, descriptor);
        }
        if (!asksForHolder(descriptor)) {
            return false;
        }
        String name = candidate.getBeanName().substring(PREFIX.length());
        ResolvableType wanted = descriptor.getResolvableType().getGeneric();
        DependencyDescriptor content = new DependencyDescriptor(descriptor) {
            @Override
            public ResolvableType getResolvableType() {
                return wanted;
            }

            @Override
            public Class<?> getDependencyType() {
                return wanted.toClass();
            }

            @Override
            public boolean fallbackMatchAllowed() {
                return descriptor.fallbackMatchAllowed();
            }
        };
        return beanFactory.isTypeMatch(name, wanted.toClass()) && beanFactory.isAutowireCandidate(name, content);
    }

    private static boolean asksForHolder(DependencyDescriptor descriptor) {
        return descriptor.getResolvableType().resolve() == RcuHolder.class;
    }

    @Override
    public @Nullable String getSuggestedName(DependencyDescriptor descriptor) {
        String suggested = delegate.getSuggestedName(descriptor);
        String name = suggested != null ? suggested : descriptor.getDependencyName();
        return name != null && asksForHolder(descriptor) && beanFactory.containsBeanDefinition(PREFIX + name)
                ? PREFIX + name
                : suggested;
    }

    @Override
    public boolean isRequired(DependencyDescriptor descriptor) {
        return delegate.isRequired(descriptor);
    }

    @Override
    public boolean hasQualifier(DependencyDescriptor descriptor) {
        return delegate.hasQualifier(descriptor);
    }

    @Override
    public @Nullable Object getSuggestedValue(DependencyDescriptor descriptor) {
        return delegate.getSuggestedValue(descriptor);
    }

    @Override
    public @Nullable Object getLazyResolutionProxyIfNecessary(
            DependencyDescriptor descriptor, @Nullable String beanName) {
        return delegate.getLazyResolutionProxyIfNecessary(descriptor, beanName);
    }

    @Override
    public @Nullable Class<?> getLazyResolutionProxyClass(DependencyDescriptor descriptor, @Nullable String beanName) {
        return delegate.getLazyResolutionProxyClass(descriptor, beanName);
    }

    @Override
    public AutowireCandidateResolver cloneIfNecessary() {
        return delegate.cloneIfNecessary();
    }
}
