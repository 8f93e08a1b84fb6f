package dev.rcu.spring.source;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.BeanUtils;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * One of Boot's bootstrap contexts, in which loaders keep their clients. All of it goes by reflection: the types are in
 * different packages in Boot 3 and 4, and Boot offers no way to list what is registered.
 */
public final class Bootstrap implements AutoCloseable {

    private static final Log log = LogFactory.getLog(Bootstrap.class);
    private static final Class<?> TYPE = BootTypes.find("bootstrap.DefaultBootstrapContext", "DefaultBootstrapContext");
    private static final Class<?> SUPPLIER =
            BootTypes.find("bootstrap.BootstrapRegistry$InstanceSupplier", "BootstrapRegistry$InstanceSupplier");

    private final Object context;

    /** Somebody else's, and so never closed here. */
    private final Set<Object> borrowed = Collections.newSetFromMap(new IdentityHashMap<>());

    private final List<Object> disposables = new ArrayList<>();

    Bootstrap(Object context) {
        this.context = context;
    }

    static Bootstrap empty() {
        return new Bootstrap(BeanUtils.instantiateClass(TYPE));
    }

    /** What has been registered so far. */
    Map<Class<?>, Object> registrations() {
        return Map.copyOf(field("instanceSuppliers"));
    }

    /**
     * A context for reading again. It begins as this one did, except that it shares the objects that have since become
     * beans, so that a reload neither logs in again nor opens another client.
     */
    Bootstrap again(Map<Class<?>, Object> registrations, ConfigurableListableBeanFactory beans) {
        Bootstrap next = empty();
        next.field("instanceSuppliers").putAll(registrations);
        Set<Object> singletons = Collections.newSetFromMap(new IdentityHashMap<>());
        // Those without a definition, since asking for any other could wait for its creation.
        Stream.of(beans.getSingletonNames())
                .filter(name -> !beans.containsBeanDefinition(name))
                .forEach(name -> singletons.add(beans.getSingleton(name)));
        field("instances").forEach((type, instance) -> {
            next.borrowed.add(instance);
            if (singletons.contains(instance) || isSuppliedBean(instance, beans)) {
                next.register(type, () -> instance);
            }
        });
        return next;
    }

    private static boolean isSuppliedBean(Object instance, ConfigurableListableBeanFactory beans) {
        return Stream.of(beans.getBeanNamesForType(instance.getClass(), false, false))
                .anyMatch(name -> beans.getSingleton(name) == instance);
    }

    /** Takes the place of what a loader would register. */
    public void register(Class<?> type, Supplier<?> instance) {
        Method from = ClassUtils.getMethod(SUPPLIER, "from", Supplier.class);
        field("instanceSuppliers").put(type, requireNonNull(ReflectionUtils.invokeMethod(from, null, instance)));
    }

    public <T> T get(Class<T> type) {
        return type.cast(requireNonNull(BootTypes.call(context, "get", type)));
    }

    boolean has(Class<?> type) {
        return field("instanceSuppliers").containsKey(type);
    }

    Object context() {
        return context;
    }

    /** Tells the loaders that the reading is over. What they would add to the application goes to a stand-in. */
    void finish() {
        DefaultListableBeanFactory discarded = new DefaultListableBeanFactory() {
            @Override
            public void registerSingleton(String name, Object bean) {
                disposables.add(bean);
            }

            @Override
            public void registerDisposableBean(String name, DisposableBean bean) {
                disposables.add(bean);
            }
        };
        GenericApplicationContext standIn = new GenericApplicationContext(discarded) {
            @Override
            public void registerShutdownHook() {
                // It never runs, so there is nothing to shut down.
            }
        };
        standIn.setEnvironment(new AbstractEnvironment() {});
        try {
            BootTypes.call(context, "close", standIn);
        } catch (RuntimeException e) {
            log.debug("A loader's listener threw " + e.getClass().getName());
        }
    }

    /** Closes what the loaders opened for this reading, the last first. */
    @Override
    public void close() {
        List<Object> opened = new ArrayList<>(field("instances").values());
        opened.addAll(disposables);
        Collections.reverse(opened);
        opened.stream().filter(borrowed::add).forEach(Holdings::dispose);
    }

    @SuppressWarnings("unchecked")
    private Map<Class<?>, Object> field(String name) {
        Field field = requireNonNull(ReflectionUtils.findField(context.getClass(), name), name);
        ReflectionUtils.makeAccessible(field);
        return (Map<Class<?>, Object>) requireNonNull(ReflectionUtils.getField(field, context));
    }
}
