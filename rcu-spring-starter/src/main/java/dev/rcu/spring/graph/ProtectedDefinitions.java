package dev.rcu.spring.graph;

import static java.util.Objects.requireNonNullElseGet;

import dev.rcu.spring.RcuHolder;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.proxy.ProxyRules;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.autoproxy.AutoProxyUtils;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.autoconfigure.service.connection.ConnectionDetails;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ClassUtils;

/** Finds the bean definitions that ask for protection, and refuses those that cannot have it. */
public final class ProtectedDefinitions {

    private static final List<Class<?>> CONTAINER_TYPES =
            List.of(FactoryBean.class, BeanPostProcessor.class, BeanFactoryPostProcessor.class);

    private final DefaultListableBeanFactory beanFactory;
    private final Map<String, ResolvableType> types = new LinkedHashMap<>();
    private final Set<String> uninvited = new HashSet<>();
    private final Set<String> leftOrdinary = new HashSet<>();
    private final Set<String> standIns;
    private final boolean slice;

    /**
     * @param named the beans that {@code rcu.protect} names
     * @param slice whether this is a test of a part of the application, which lacks the other parts' beans
     */
    public ProtectedDefinitions(DefaultListableBeanFactory beanFactory, List<String> named, boolean slice) {
        this.beanFactory = beanFactory;
        this.standIns = StandIns.in(beanFactory);
        this.slice = slice;
        for (String name : beanFactory.getBeanDefinitionNames()) {
            if (isMarked(name) || StandIns.isEmbeddedDatabase(name, beanFactory)) {
                types.put(name, declaredType(name));
            }
        }
        List<String> names = named.stream()
                .map(beanFactory::canonicalName)
                .filter(this::isDeclaredHere)
                .toList();
        names.forEach(name -> types.put(name, declaredType(name)));
        names.stream().filter(name -> !standIns.contains(name)).forEach(this::addSettingsOf);
        names.forEach(this::addCompanionsOf);
        names.stream().filter(this::onlyStandsForItsClients).forEach(leftOrdinary::add);
        names.forEach(this::pointToClientsOf);
    }

    /** A template that has no proxy and is injected could not be protected. Whoever names it means its connection. */
    private boolean onlyStandsForItsClients(String name) {
        Class<?> type = declaredType(name).toClass();
        return !Companions.isClient(name, beanFactory)
                && !Companions.of(name, beanFactory).isEmpty()
                && !isMarked(name)
                && ProxyRules.obstacle(type).isPresent()
                && Stream.of(beanFactory.getBeanDefinitionNames())
                        .filter(other -> !types.containsKey(other))
                        .anyMatch(other -> List.of(parametersOf(other)).contains(type));
    }

    /** The application's own pool is protected only if it is named itself. */
    private void pointToClientsOf(String name) {
        List<String> clients = Companions.meantBy(name, beanFactory);
        if (!clients.isEmpty()
                && clients.stream().noneMatch(types::containsKey)
                && isOfAProtectableKind(name, beanFactory)) {
            LogFactory.getLog(ProtectedDefinitions.class)
                    .warn(
                            "rcu.protect names '%s', but not the bean that connects. To follow the connection's settings, add %s."
                                    .formatted(name, clients.get(0)));
        }
    }

    private void addCompanionsOf(String named) {
        for (String name : Companions.of(named, beanFactory)) {
            if (types.putIfAbsent(name, declaredType(name)) == null) {
                uninvited.add(name);
                addSettingsOf(name);
            }
        }
    }

    /** A child context sees its parent's properties, and so the names of its parent's beans. */
    private boolean isDeclaredHere(String name) {
        if (beanFactory.containsBeanDefinition(name)) {
            return true;
        }
        BeanFactory parent = beanFactory.getParentBeanFactory();
        if (slice || (parent != null && parent.containsBean(Holders.nameFor(name)))) {
            return false;
        }
        throw StartUpMistake.unprotectable(
                name, "rcu.protect names it, but there is no such bean", NearestBeans.advice(name, beanFactory));
    }

    /** An auto-configured bean gets its properties through other beans, which the user cannot annotate either. */
    private void addSettingsOf(String name) {
        for (Class<?> parameter : parametersOf(name)) {
            if (ConnectionDetails.class.isAssignableFrom(parameter)
                    || AnnotatedElementUtils.hasAnnotation(parameter, ConfigurationProperties.class)) {
                for (String settings : beanFactory.getBeanNamesForType(parameter, false, false)) {
                    if (beanFactory.containsBeanDefinition(settings)
                            && types.putIfAbsent(settings, declaredType(settings)) == null) {
                        uninvited.add(settings);
                        addSettingsOf(settings);
                    }
                }
            }
        }
    }

    private Class<?>[] parametersOf(String name) {
        Class<?> type = declaredType(name).toClass();
        Method factory = merged(name).getResolvedFactoryMethod();
        if (factory != null) {
            return factory.getParameterTypes();
        }
        Constructor<?>[] constructors = type.getDeclaredConstructors();
        return constructors.length == 1 ? constructors[0].getParameterTypes() : new Class<?>[0];
    }

    /** The beans that are protected only because a named one is built from them. */
    public Set<String> uninvited() {
        return uninvited;
    }

    private boolean isMarked(String name) {
        RootBeanDefinition definition = merged(name);
        if (definition.isAbstract() || definition.getDecoratedDefinition() != null) {
            return false;
        }
        Class<?> type = declaredType(name).resolve();
        Method factory = merged(name).getResolvedFactoryMethod();
        return (factory != null && Marks.has(factory, RcuProtected.class))
                || (type != null && Marks.has(type, RcuProtected.class));
    }

    private ResolvableType declaredType(String name) {
        try {
            // Resolves the class or the factory method into the merged definition.
            beanFactory.getType(name, false);
        } catch (BeansException notForUsToReport) {
            return ResolvableType.NONE;
        }
        RootBeanDefinition definition = merged(name);
        Method factory = definition.getResolvedFactoryMethod();
        ResolvableType predicted = definition.getResolvableType();
        if (predicted.resolve() == null && definition.getTargetType() != null) {
            // A definition that was merged again remembers its type, but has only the name of its class.
            predicted = ResolvableType.forClass(definition.getTargetType());
        }
        ResolvableType returned = factory == null ? ResolvableType.NONE : ResolvableType.forMethodReturnType(factory);
        if (returned.resolve() != null && returned.resolve() == predicted.resolve()) {
            return returned;
        }
        Class<?> userClass = ClassUtils.getUserClass(predicted.toClass());
        return userClass == predicted.toClass() ? predicted : ResolvableType.forClass(userClass);
    }

    private RootBeanDefinition merged(String name) {
        return (RootBeanDefinition) beanFactory.getMergedBeanDefinition(name);
    }

    /** Prepares the beans for protection, and returns their types by name. */
    public Map<String, Class<?>> protect() {
        Map<String, Class<?>> prepared = new LinkedHashMap<>();
        types.forEach((name, type) -> {
            if (standIns.contains(name) || leftOrdinary.contains(name)) {
                return;
            }
            check(name, type.toClass());
            // One that exists already is past protecting, which IdleMarks says.
            if (!beanFactory.containsSingleton(name)) {
                BeanDefinition definition = beanFactory.getBeanDefinition(name);

                if (!type.toClass().isInterface()) {
                    // Our proxy calls the class's methods, so advice must not hide them behind an interface.
                    definition.setAttribute(AutoProxyUtils.PRESERVE_TARGET_CLASS_ATTRIBUTE, true);
                }
                prepared.put(name, type.toClass());
            }
        });

        return prepared;
    }

    private void check(String name, Class<?> type) {
        BeanDefinition definition = merged(name);
        if (!definition.isSingleton()) {
            throw StartUpMistake.unprotectable(
                    name,
                    "it has the scope '" + definition.getScope() + "'",
                    String.valueOf(definition.getFactoryBeanName()).startsWith("org.springframework.")
                            ? "Name the bean that you build with it instead"
                            : "Remove the scope or @RcuProtected");
        }
        Optional<String> obstacle = ProxyRules.obstacle(type);
        if (obstacle.isPresent() && isKeptByTheServer(type)) {
            throw StartUpMistake.unprotectable(
                    name,
                    type.getSimpleName() + " " + obstacle.get()
                            + ", so the web server would keep its first version for good",
                    "Declare it as its servlet interface, or inject a protected bean into it instead");
        }
        for (Class<?> containerType : CONTAINER_TYPES) {
            if (containerType.isAssignableFrom(type)) {
                List<String> clients = Companions.meantBy(name, beanFactory);
                throw StartUpMistake.unprotectable(
                        name,
                        "it is a " + containerType.getSimpleName() + ", which the container keeps for good",
                        clients.isEmpty()
                                ? "Protect a @Bean method that returns the object you need instead"
                                : "To follow the connection's settings, name %s in rcu.protect instead"
                                        .formatted(clients.get(0)));
            }
        }
    }

    /** Whether it is a singleton, and none of the container's own kinds. */
    static boolean isOfAProtectableKind(String name, ConfigurableListableBeanFactory beanFactory) {
        try {
            BeanDefinition definition = beanFactory.getMergedBeanDefinition(name);
            Class<?> type = beanFactory.getType(name, false);
            return definition.isSingleton()
                    && !definition.isAbstract()
                    && !beanFactory.isFactoryBean(name)
                    && (type == null || CONTAINER_TYPES.stream().noneMatch(kind -> kind.isAssignableFrom(type)));
        } catch (BeansException notForUsToReport) {
            return false;
        }
    }

    /** The server collects these by look-up, which the check on injections does not see. */
    static boolean isKeptByTheServer(Class<?> type) {
        return ClassUtils.getAllInterfacesForClassAsSet(type).stream()
                .anyMatch(implemented -> implemented.getPackageName().equals("jakarta.servlet"));
    }

    /** Registers a holder for each bean: the one that {@code holders} has, or else one of the ordinary singleton. */
    public void addHolders(Function<String, @Nullable RcuHolder<Object>> holders, Consumer<String> onProvided) {
        types.forEach((name, type) -> Holders.register(
                beanFactory,
                name,
                FactoryBean.class.isAssignableFrom(type.toClass())
                        ? type.as(FactoryBean.class).getGeneric()
                        : type,
                requireNonNullElseGet(holders.apply(name), () -> Holders.plain(() -> beanFactory.getBean(name)))));
        Holders.resolveLikeTheirBeans(beanFactory, slice, onProvided);
    }
}
