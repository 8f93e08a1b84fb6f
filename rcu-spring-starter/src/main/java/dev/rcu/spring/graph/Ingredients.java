package dev.rcu.spring.graph;

import dev.rcu.spring.RcuHolder;
import dev.rcu.spring.proxy.Proxies;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.charset.Charset;
import java.security.Key;
import java.time.temporal.TemporalAmount;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.BeanUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.beans.factory.ObjectFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.BindMethod;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ApplicationListener;
import org.springframework.context.Lifecycle;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.PropertyResolver;
import org.springframework.core.io.Resource;
import org.springframework.core.io.ResourceLoader;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;
import org.springframework.util.unit.DataSize;

/**
 * Tells ingredients from services. An ingredient only hands values on to the beans that are built from it: properties,
 * connection details, a builder, a configuration class, an immutable value. A second copy of it does no harm. A service
 * has a state or a life of its own, and there must be only one.
 */
final class Ingredients {

    private static final Pattern ROLES =
            Pattern.compile(".*(Builder|Configurer|Customizer|Properties|Settings|Options|ConnectionDetails)");

    private static final List<Class<?>> LIVING = List.of(
            AutoCloseable.class,
            DisposableBean.class,
            Lifecycle.class,
            SmartInitializingSingleton.class,
            ApplicationListener.class,
            Executor.class,
            FactoryBean.class,
            BeanPostProcessor.class,
            BeanFactoryPostProcessor.class);

    private static final List<Class<?>> CONTAINER = List.of(
            ObjectFactory.class,
            BeanFactory.class,
            PropertyResolver.class,
            ResourceLoader.class,
            ApplicationEventPublisher.class,
            ClassLoader.class,
            RcuHolder.class);

    private static final List<Class<?>> VALUES = List.of(
            TemporalAmount.class, Key.class, Resource.class, DataSize.class, Charset.class, Pattern.class, Log.class);

    private static final Set<String> CALLED_LATER = Set.of("PreDestroy", "Scheduled", "Schedules");
    private static final int MAX_DEPTH = 4;

    private final DefaultListableBeanFactory beanFactory;
    private final Ledger ledger;
    private final Predicate<String> isProtected;
    private final Set<String> standIns;
    private final Map<String, Boolean> known = new ConcurrentHashMap<>();

    Ingredients(DefaultListableBeanFactory beanFactory, Ledger ledger, Predicate<String> isProtected) {
        this.beanFactory = beanFactory;
        this.ledger = ledger;
        this.isProtected = isProtected;
        this.standIns = StandIns.in(beanFactory);
    }

    boolean contains(String name) {
        BeanDefinition definition = beanFactory.getBeanDefinition(name);
        if (isProtected.test(name) || !definition.isSingleton()) {
            // These are made again and again anyway.
            return definition.isPrototype() || isRefreshScoped(name);
        }
        Boolean answer = known.get(name);
        Object bean = existing(name);
        if (answer == null && bean != null) {
            // So that beans in a circle are services.
            known.put(name, false);
            answer = !standIns.contains(name) && isHarmlessTwice(name, bean);
            known.put(name, answer);
        }
        return Boolean.TRUE.equals(answer);
    }

    boolean isRefreshScoped(String name) {
        return "refresh".equals(beanFactory.getBeanDefinition(name).getScope());
    }

    /** The singleton, if it is finished. */
    @Nullable
    Object existing(String name) {
        return beanFactory.containsSingleton(name) ? beanFactory.getSingleton(name) : null;
    }

    boolean isConfiguration(String name) {
        Object bean = existing(name);
        return bean != null
                && Marks.methodsWith(ClassUtils.getUserClass(bean), Bean.class)
                        .findAny()
                        .isPresent();
    }

    boolean isSettings(String name) {
        return beanFactory.findAnnotationOnBean(name, ConfigurationProperties.class, false) != null;
    }

    /** Whether Spring Cloud binds it again, in place, at a refresh. */
    boolean isRebound(String name) {
        Object bean = existing(name);
        return bean != null
                && isSettings(name)
                && beanFactory.getBeanDefinition(name).getAttribute(BindMethod.class.getName())
                        != BindMethod.VALUE_OBJECT;
    }

    boolean isMutableBuilder(String name) {
        Object bean = existing(name);
        return bean != null
                && typesOf(bean.getClass()).anyMatch(type -> type.getName().endsWith("Builder"))
                && !isValue(bean, MAX_DEPTH);
    }

    private boolean isHarmlessTwice(String name, Object bean) {
        if (beanFactory.getBeanDefinition(name).hasAttribute(Adapter.INGREDIENT)) {
            return true;
        }
        Class<?> type = AopUtils.getTargetClass(bean);
        if (LIVING.stream().anyMatch(living -> living.isInstance(bean))
                || hasMethodAnnotated(type, CALLED_LATER)
                || hasDestroyMethod(name, type)
                || mayWriteStaticFields(type)) {
            return false;
        }
        if (isConfiguration(name)) {
            return !hasInitMethod(name, bean)
                    && FieldUse.of(type).fields().stream().noneMatch(field -> isState(field, bean));
        }
        return isSettings(name)
                || hasARole(type)
                || (!hasInitMethod(name, bean)
                        && ledger.inputsOf(name).stream()
                                .allMatch(input -> isConfiguration(input) || isProtected.test(input) || contains(input))
                        && isValue(bean, MAX_DEPTH));
    }

    private static boolean hasARole(Class<?> type) {
        return typesOf(type).anyMatch(each -> ROLES.matcher(each.getName()).matches());
    }

    private static Stream<Class<?>> typesOf(Class<?> type) {
        return Stream.concat(Stream.of(type), ClassUtils.getAllInterfacesForClassAsSet(type).stream());
    }

    private static boolean hasMethodAnnotated(Class<?> type, Set<String> simpleNames) {
        return Marks.annotatedMethods(type)
                .flatMap(method -> Stream.of(method.getDeclaredAnnotations()))
                .anyMatch(found -> simpleNames.contains(found.annotationType().getSimpleName()));
    }

    private boolean hasDestroyMethod(String name, Class<?> type) {
        String declared = beanFactory.getBeanDefinition(name).getDestroyMethodName();
        return AbstractBeanDefinition.INFER_METHOD.equals(declared)
                ? ClassUtils.hasMethod(type, "close") || ClassUtils.hasMethod(type, "shutdown")
                : StringUtils.hasLength(declared);
    }

    /** It may be a one-off, such as a migration. */
    private boolean hasInitMethod(String name, Object bean) {
        return bean instanceof InitializingBean
                || beanFactory.getBeanDefinition(name).getInitMethodName() != null
                || hasMethodAnnotated(bean.getClass(), Set.of("PostConstruct"));
    }

    /** A copy would write them too, also in a dry run. */
    private static boolean mayWriteStaticFields(Class<?> type) {
        Class<?> declared = ClassUtils.getUserClass(type);
        return !Callers.isSpring(declared)
                && !Callers.isJdk(declared)
                && Stream.of(declared.getDeclaredFields())
                        .anyMatch(field -> Modifier.isStatic(field.getModifiers())
                                && !Modifier.isFinal(field.getModifiers())
                                && !field.isSynthetic())
                && (Stream.of(declared.getDeclaredConstructors()).anyMatch(each -> each.getParameterCount() > 0)
                        || Stream.of(ReflectionUtils.getDeclaredMethods(declared))
                                .anyMatch(method -> method.getName().startsWith("set") || isInjected(method)));
    }

    /** What a configuration class has made for itself and its beans to share, and a copy would make anew. */
    private boolean isState(Field field, Object owner) {
        Object value = read(field, owner);
        boolean mutable = value instanceof Collection
                || value instanceof Map
                || value instanceof AutoCloseable
                || value instanceof Executor
                || (value != null && value.getClass().getName().startsWith("java.util.concurrent."));
        return mutable
                && !isInjected(field)
                && !isFromTheContainer(value)
                && !isValue(value, 1)
                && Stream.of(field.getDeclaringClass().getDeclaredConstructors())
                        .flatMap(constructor -> Stream.of(constructor.getParameterTypes()))
                        .noneMatch(given ->
                                given == ObjectProvider.class || field.getType().isAssignableFrom(given));
    }

    static boolean isInjected(AnnotatedElement member) {
        return Marks.has(member, Value.class)
                || Marks.has(member, Autowired.class)
                || Stream.of(member.getAnnotations())
                        .anyMatch(
                                found -> found.annotationType().getName().matches("jakarta\\..*\\.(Inject|Resource)"));
    }

    static boolean isFromTheContainer(@Nullable Object value) {
        return CONTAINER.stream().anyMatch(type -> type.isInstance(value));
    }

    static boolean isValue(Object value) {
        return isValue(value, MAX_DEPTH);
    }

    private static boolean isValue(@Nullable Object value, int depth) {
        if (value == null || isFromTheContainer(value) || Proxies.isProxy(value) || isSimple(value.getClass())) {
            return true;
        }
        if (depth == 0) {
            return false;
        }
        return Callers.isJdk(value.getClass()) ? isImmutableCollection(value, depth) : hasOnlyValues(value, depth);
    }

    private static boolean isSimple(Class<?> type) {
        return (BeanUtils.isSimpleProperty(type)
                        && !type.getName().startsWith("java.util.concurrent.")
                        && !StringBuilder.class.isAssignableFrom(type)
                        && !StringBuffer.class.isAssignableFrom(type))
                || VALUES.stream().anyMatch(value -> value.isAssignableFrom(type))
                || type.getName().endsWith("Logger")
                || Marks.has(type, ConfigurationProperties.class);
    }

    private static boolean isImmutableCollection(Object value, int depth) {
        String type = value.getClass().getName();
        Collection<?> elements =
                value instanceof Map<?, ?> map ? map.values() : value instanceof Collection<?> all ? all : null;
        return elements != null
                && (type.startsWith("java.util.ImmutableCollections")
                        || type.startsWith("java.util.Collections$Unmodifiable"))
                && elements.stream().allMatch(element -> isValue(element, depth - 1));
    }

    private static boolean hasOnlyValues(Object value, int depth) {
        List<Field> fields = new ArrayList<>();
        ReflectionUtils.doWithFields(value.getClass(), fields::add, field -> !Modifier.isStatic(field.getModifiers()));
        return !value.getClass().isArray()
                && fields.stream()
                        .allMatch(field -> isInjected(field)
                                || (Modifier.isFinal(field.getModifiers())
                                        && field.trySetAccessible()
                                        && isValue(read(field, value), depth - 1)));
    }

    static @Nullable Object read(Field field, Object owner) {
        return field.trySetAccessible() ? ReflectionUtils.getField(field, owner) : null;
    }
}
