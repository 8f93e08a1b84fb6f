package dev.rcu.spring.callback;

import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import java.lang.reflect.Field;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ObjectFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.ResolvableType;
import org.springframework.core.env.PropertyResolver;
import org.springframework.util.ClassUtils;

/**
 * What a bean's results may come from.
 *
 * @param beans itself and all that it reaches, also through Spring's beans, providers and lazy injection points
 * @param anything whether one of those can look up any key or bean
 */
record CacheInputs(Set<String> beans, boolean anything) {

    private static final Set<String> PROVIDERS = Set.of("jakarta.inject.Provider", "javax.inject.Provider");

    /** As of now: Spring notes a lazy injection point when it is first used, which is before any result comes from it. */
    static CacheInputs of(String name, Generations generations, ConfigurableListableBeanFactory beanFactory) {
        Set<String> reached = new HashSet<>();
        boolean anything = false;
        Deque<String> next = new ArrayDeque<>(List.of(name));
        while (!next.isEmpty()) {
            String bean = BeanFactoryUtils.transformedBeanName(next.pop());
            if (!reached.add(bean)) {
                continue;
            }
            next.addAll(List.of(beanFactory.getDependenciesForBean(bean)));
            for (ResolvableType field : fieldsOf(classOf(bean, generations, beanFactory))) {
                ResolvableType provided = providedBy(field);
                anything |= looksUpAnything(field) || (provided != null && isVague(provided));
                if (provided != null && !isVague(provided)) {
                    next.addAll(List.of(beanFactory.getBeanNamesForType(provided, true, false)));
                }
            }
        }
        return new CacheInputs(reached, anything);
    }

    static Class<?> classOf(String name, Generations generations, ConfigurableListableBeanFactory beanFactory) {
        ProtectedBean guarded = generations.bean(name);
        Object bean = guarded != null
                ? generations.views().newest().bean(guarded.index)
                : beanFactory.containsSingleton(name) ? beanFactory.getSingleton(name) : null;
        if (bean != null) {
            return AopUtils.getTargetClass(bean);
        }
        Class<?> declared = beanFactory.containsBeanDefinition(name) ? beanFactory.getType(name, false) : null;
        return declared != null ? declared : Object.class;
    }

    /** Most of Spring's beans keep the context, and few answer from it. */
    static boolean isTheApplications(Class<?> type) {
        return type.getClassLoader() != null && !type.getName().startsWith("org.springframework.");
    }

    private static List<ResolvableType> fieldsOf(Class<?> type) {
        List<ResolvableType> types = new ArrayList<>();
        try {
            for (Class<?> owner = ClassUtils.getUserClass(type);
                    owner != null && isTheApplications(owner);
                    owner = owner.getSuperclass()) {
                for (Field field : owner.getDeclaredFields()) {
                    types.add(ResolvableType.forField(field, type));
                }
            }
        } catch (LinkageError optionalLibraryMissing) {
            // Such a class is a library's, and its injected beans are on Spring's record.
        }
        return types;
    }

    private static @Nullable ResolvableType providedBy(ResolvableType field) {
        Class<?> type = field.toClass();
        return ObjectFactory.class.isAssignableFrom(type) || PROVIDERS.contains(type.getName())
                ? field.getGeneric()
                : null;
    }

    private static boolean looksUpAnything(ResolvableType field) {
        return PropertyResolver.class.isAssignableFrom(field.toClass())
                || BeanFactory.class.isAssignableFrom(field.toClass());
    }

    private static boolean isVague(ResolvableType provided) {
        Class<?> type = provided.toClass();
        return type == Object.class
                || type.isArray()
                || Collection.class.isAssignableFrom(type)
                || Map.class.isAssignableFrom(type)
                || looksUpAnything(provided);
    }
}
