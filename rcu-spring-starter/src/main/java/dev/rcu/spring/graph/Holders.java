package dev.rcu.spring.graph;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.RcuHolder;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ObjectFactory;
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
    private final boolean slice;
    private final Consumer<String> onProvided;

    private Holders(DefaultListableBeanFactory beanFactory, boolean slice, Consumer<String> onProvided) {
        this.onProvided = onProvided;
        this.slice = slice;
        this.delegate = beanFactory.getAutowireCandidateResolver();
        this.beanFactory = beanFactory;
    }

    static boolean isHolder(String name) {
        return name.startsWith(PREFIX);
    }

    static String nameFor(String bean) {
        return PREFIX + bean;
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
        // Made now, since Spring would not let a bean that is initialised in the background make it.
        beanFactory.registerSingleton(PREFIX + name, holder);
        // So that a bean with the holder is closed before the bean in it.
        beanFactory.registerDependentBean(name, PREFIX + name);
    }

    /** @param onProvided hears of each bean that an {@code ObjectProvider} may be about to fetch */
    static void resolveLikeTheirBeans(
            DefaultListableBeanFactory beanFactory, boolean slice, Consumer<String> onProvided) {
        beanFactory.setAutowireCandidateResolver(new Holders(beanFactory, slice, onProvided));
    }

    /** A holder of an ordinary singleton. It has no lock, which would have to be ordered with Spring's. */
    static RcuHolder<Object> plain(Supplier<Object> lookUp) {
        AtomicReference<@Nullable Object> found = new AtomicReference<>();
        return () -> {
            Object bean = found.get();
            if (bean == null) {
                bean = lookUp.get();
                found.set(bean);
            }
            return bean;
        };
    }

    @Override
    public boolean isAutowireCandidate(BeanDefinitionHolder candidate, DependencyDescriptor descriptor) {
        if (!candidate.getBeanName().startsWith(PREFIX)) {
            boolean matches = delegate.isAutowireCandidate(candidate, descriptor);
            if (matches && isIndirect(descriptor)) {
                onProvided.accept(candidate.getBeanName());
            }
            return matches;
        }
        if (!asksForHolder(descriptor)) {
            return false;
        }
        String name = candidate.getBeanName().substring(PREFIX.length());
        return offers(name, contentOf(descriptor));
    }

    /** Spring keeps no record of what goes through these. */
    private static boolean isIndirect(DependencyDescriptor descriptor) {
        Class<?> declared = descriptor.getField() != null
                ? descriptor.getField().getType()
                : requireNonNull(descriptor.getMethodParameter()).getParameterType();
        return ObjectFactory.class.isAssignableFrom(declared)
                || declared == Optional.class
                || declared.getName().equals("jakarta.inject.Provider");
    }

    private boolean offers(String name, DependencyDescriptor content) {
        return beanFactory.isTypeMatch(name, content.getDependencyType())
                && beanFactory.isAutowireCandidate(name, content);
    }

    /** The same injection point, asking for what the holder holds. */
    private static DependencyDescriptor contentOf(DependencyDescriptor descriptor) {
        ResolvableType wanted = descriptor.getResolvableType().getGeneric();
        return new DependencyDescriptor(descriptor) {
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
    }

    /** A slice leaves out the declaration that had the annotation, so there a test's own bean gets a holder too. */
    private @Nullable RcuHolder<Object> holderOfASubstitute(
            DependencyDescriptor descriptor, @Nullable String requester) {
        DependencyDescriptor content = contentOf(descriptor);
        List<String> candidates = Stream.of(
                        BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beanFactory, content.getDependencyType()))
                .filter(name -> offers(name, content))
                .toList();
        return candidates.isEmpty() || candidates.stream().anyMatch(name -> beanFactory.containsBean(PREFIX + name))
                ? null
                : plain(() -> requireNonNull(beanFactory.resolveDependency(content, requester)));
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
        Object substitute = slice && asksForHolder(descriptor) ? holderOfASubstitute(descriptor, beanName) : null;
        return substitute != null ? substitute : delegate.getLazyResolutionProxyIfNecessary(descriptor, beanName);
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
