package dev.rcu.spring.graph;

import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.RcuRead;
import dev.rcu.spring.proxy.Proxies;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.Advisor;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.scope.ScopedObject;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.annotation.Bean;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Warns, once each, of our annotations where they have no effect. Only the finished object shows that, so it looks at each
 * bean as it is made, and at the end of the start at the singletons that no post-processor has seen.
 */
public final class IdleMarks implements BeanPostProcessor {

    private static final Log log = LogFactory.getLog(IdleMarks.class);

    private final DefaultListableBeanFactory beanFactory;
    private final Set<String> protectedNames;
    private final Set<String> standIns;
    private final Predicate<Advisor> opensSections;

    /** The classes of the beans that are not singletons, which may be made by the million. */
    private final Set<Class<?>> seen = ConcurrentHashMap.newKeySet();

    private final Set<String> said = ConcurrentHashMap.newKeySet();

    public IdleMarks(
            DefaultListableBeanFactory beanFactory, Set<String> protectedNames, Predicate<Advisor> opensSections) {
        this.beanFactory = beanFactory;
        this.protectedNames = protectedNames;
        this.standIns = StandIns.in(beanFactory);
        this.opensSections = opensSections;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (isOurConcern(bean, name)
                && (beanFactory.isSingletonCurrentlyInCreation(name)
                        || protectedNames.contains(name)
                        || seen.add(bean.getClass()))) {
            inspect(bean, name);
        }
        return bean;
    }

    /** Call this once the singletons exist. */
    public void inspectSingletons() {
        for (String name : beanFactory.getSingletonNames()) {
            Object bean = beanFactory.getSingleton(name);
            if (bean != null && isOurConcern(bean, name)) {
                inspect(bean, name);
                inspectAdvice(bean, name);
                // A lazy product may not be made until long after the start.
                if (bean instanceof FactoryBean) {
                    inspectType(beanFactory.getType(name, false), name);
                }
            }
        }
        inspectParentsWithoutTheStarter();
    }

    private void inspectParentsWithoutTheStarter() {
        for (BeanFactory ancestor = beanFactory.getParentBeanFactory();
                ancestor instanceof ConfigurableListableBeanFactory parent
                        && parent.getBeanNamesForType(RcuConfig.class, false, false).length == 0;
                ancestor = parent.getParentBeanFactory()) {
            for (String name : parent.getSingletonNames()) {
                Object bean = parent.getSingleton(name);
                if (bean != null
                        && Stream.of(RcuProtected.class, RcuRead.class)
                                .anyMatch(mark -> Marks.isOnTypeOrMethod(classOf(bean), mark))) {
                    warn(("@RcuProtected or @RcuRead has no effect on bean '%s', whose context is a parent without"
                                    + " auto-configuration. Move the bean to the child, or enable that in the parent.")
                            .formatted(name));
                }
            }
        }
    }

    private boolean isOurConcern(Object bean, String name) {
        return !standIns.contains(name) && !Proxies.isProxy(bean) && !(bean instanceof ScopedObject);
    }

    private void inspect(Object bean, String name) {
        Class<?> type = classOf(bean);
        inspectType(type, name);
        Marks.methodsWith(type, RcuProtected.class)
                .filter(method -> !Marks.has(method, Bean.class) && !isFactoryOfAProtectedBean(method))
                .forEach(method -> warn(
                        "@RcuProtected has no effect on %s, which is no @Bean method. Add @Bean, or mark the class instead."
                                .formatted(nameOf(method))));
        methodsToRead(type)
                .filter(method -> !isOverridable(method))
                .forEach(method -> warn(
                        "@RcuRead has no effect on %s, which is private, final or static. Remove that modifier, or open the section with RcuConfig.read()."
                                .formatted(nameOf(method))));
    }

    private void inspectType(@Nullable Class<?> type, String name) {
        if (type == null || protectedNames.contains(name) || protectedNames.contains("scopedTarget." + name)) {
            return;
        }
        Method factory = factoryMethodOf(name);
        if (Marks.has(type, RcuProtected.class) || (factory != null && Marks.has(factory, RcuProtected.class))) {
            warn("@RcuProtected has no effect on bean '%s', which keeps its values until a restart: %s."
                    .formatted(name, whyUnprotected(name, type, factory)));
        }
    }

    private String whyUnprotected(String name, Class<?> type, @Nullable Method factory) {
        if (!beanFactory.containsBeanDefinition(name)) {
            return "it is an inner bean, or was registered as a finished object. Declare it with a @Bean method of its own";
        }
        if (beanFactory.isFactoryBean(name)) {
            return "a FactoryBean makes it, and the container keeps that for good. Build it in a @Bean method instead";
        }
        if (factory != null
                ? !Marks.has(factory, RcuProtected.class) && !Marks.has(factory.getReturnType(), RcuProtected.class)
                : !type.getName().equals(beanFactory.getBeanDefinition(name).getBeanClassName())) {
            return "its declaration does not show the class that has the annotation. Mark its @Bean method, or name it in rcu.protect";
        }
        return "it was made or registered while the bean definitions were still being processed. Declare it as an ordinary bean, and have no BeanFactoryPostProcessor ask for it";
    }

    private void inspectAdvice(Object bean, String name) {
        if (Marks.isOnTypeOrMethod(classOf(bean), RcuRead.class) && !isAdvised(bean)) {
            warn(
                    ("@RcuRead has no effect on bean '%s', which was registered as a finished object, or made too early to be"
                                    + " proxied. Declare it with @Bean and have post-processors take it with @Lazy, or open the"
                                    + " section with RcuConfig.read().")
                            .formatted(name));
        }
    }

    private boolean isAdvised(Object bean) {
        for (Object layer = bean; layer instanceof Advised advised; layer = AopProxyUtils.getSingletonTarget(layer)) {
            if (Stream.of(advised.getAdvisors()).anyMatch(opensSections)) {
                return true;
            }
        }
        return false;
    }

    /** On a class, the annotation speaks of the methods that others can call on an instance. */
    private static Stream<Method> methodsToRead(Class<?> type) {
        Stream<Method> marked = Marks.methodsWith(type, RcuRead.class);
        if (!Marks.has(type, RcuRead.class)) {
            return marked;
        }
        return Stream.concat(
                marked,
                Stream.of(ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS))
                        .filter(method -> (method.getModifiers() & (Modifier.PRIVATE | Modifier.STATIC)) == 0));
    }

    private static boolean isOverridable(Method method) {
        return (method.getModifiers() & (Modifier.PRIVATE | Modifier.FINAL | Modifier.STATIC)) == 0;
    }

    private boolean isFactoryOfAProtectedBean(Method method) {
        return protectedNames.stream().map(this::factoryMethodOf).anyMatch(method::equals);
    }

    private @Nullable Method factoryMethodOf(String name) {
        return beanFactory.containsBeanDefinition(name)
                ? ((RootBeanDefinition) beanFactory.getMergedBeanDefinition(name)).getResolvedFactoryMethod()
                : null;
    }

    private static Class<?> classOf(Object bean) {
        return ClassUtils.getUserClass(AopProxyUtils.ultimateTargetClass(bean));
    }

    private static String nameOf(Method method) {
        return ClassUtils.getQualifiedMethodName(method) + "()";
    }

    private void warn(String message) {
        if (said.add(message)) {
            log.warn(message);
        }
    }
}
