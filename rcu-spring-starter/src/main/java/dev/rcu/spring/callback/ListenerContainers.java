package dev.rcu.spring.callback;

import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Client;
import dev.rcu.spring.build.Succession;
import dev.rcu.spring.generation.Life;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Names the message listener containers that no integration moves: they connect once, and a proxy cannot change that. */
public final class ListenerContainers implements Callback {

    /** The fields for what a container calls anew with each message. */
    private static final Pattern CALLED_EACH_TIME = Pattern.compile(
            "(?i).*(listener|handler|converter|resolver|executor|scheduler|transactionManager|registry|interceptor)");

    /** Interfaces that two objects may share without one standing in for the other. */
    private static final Pattern COMMONPLACE =
            Pattern.compile("(java|org\\.springframework\\.(aop|beans|context|core))\\..*");

    private final Generations generations;
    private final ConfigurableListableBeanFactory beanFactory;
    private final ObjectProvider<Client<?>> clients;

    /** The protected beans that each container was found to hold. A part of the first instance is in no later one. */
    private final Map<Object, Set<String>> held = Collections.synchronizedMap(new WeakHashMap<>());

    public ListenerContainers(
            Generations generations, ConfigurableListableBeanFactory beanFactory, ObjectProvider<Client<?>> clients) {
        this.generations = generations;
        this.beanFactory = beanFactory;
        this.clients = clients;
    }

    @Override
    public void inspect(Candidate candidate) {
        List<Succession> replaced = candidate.successions().stream()
                .filter(succession -> succession.previous().life != succession.next().life)
                .toList();
        if (replaced.isEmpty()) {
            return;
        }
        for (String name : beanFactory.getSingletonNames()) {
            Object bean = generations.isProtected(name) ? null : beanFactory.getSingleton(name);
            List<?> containers = bean == null ? List.of() : containersOf(targetOf(bean));
            if (bean != null && !containers.isEmpty()) {
                String who =
                        (Life.isListenerContainer(bean) ? "listener container '" : "a listener container of '") + name;
                replaced.stream()
                        .filter(succession -> containers.stream().anyMatch(each -> staysOn(each, succession)))
                        .forEach(succession -> candidate.warn(
                                succession,
                                who + "' is not moved, and goes on receiving with the old settings; restart"));
            }
        }
    }

    /** Those of annotations are no beans, and each library keeps them in a registry with this method. */
    private static List<?> containersOf(Object bean) {
        if (Life.isListenerContainer(bean)) {
            return List.of(bean);
        }
        Method all = bean.getClass().getName().endsWith("Registry")
                ? ClassUtils.getMethodIfAvailable(bean.getClass(), "getListenerContainers")
                : null;
        return all != null
                        && all.trySetAccessible()
                        && ReflectionUtils.invokeMethod(all, bean) instanceof Collection<?> found
                ? List.copyOf(found)
                : List.of();
    }

    private boolean staysOn(Object container, Succession succession) {
        Object previous = succession.previous().bean;
        if (isMoved(container, previous)) {
            return false;
        }
        ProtectedBean bean = Objects.requireNonNull(generations.bean(succession.name()));
        // Boot takes the cache off a JMS factory, and gives the containers what is inside.
        Set<Object> old = withDelegates(List.of(targetOf(previous)));
        List<Object> parts = fieldsOf(
                container, field -> !CALLED_EACH_TIME.matcher(field.getName()).matches());
        Set<String> names = held.computeIfAbsent(container, first -> new HashSet<>());
        if (withDelegates(parts).stream().anyMatch(part -> bean.hasProxy(part) || old.contains(part))) {
            names.add(bean.name());
        }
        return names.contains(bean.name());
    }

    /** An integration moves the containers of its client's own library. */
    private boolean isMoved(Object container, Object previous) {
        return clients.stream()
                .map(Client::type)
                .filter(type -> type.isInstance(previous))
                .anyMatch(type -> Stream.<Class<?>>iterate(container.getClass(), Objects::nonNull, Class::getSuperclass)
                        .anyMatch(each -> libraryOf(each).equals(libraryOf(type))));
    }

    private static List<String> libraryOf(Class<?> type) {
        return Stream.of(type.getName().split("\\.")).limit(3).toList();
    }

    /** The objects, and all that they wrap: what they keep that has one of their own interfaces. */
    private static Set<Object> withDelegates(List<Object> objects) {
        Set<Object> found = Collections.newSetFromMap(new IdentityHashMap<>());
        List<Object> next = new ArrayList<>(objects);
        while (!next.isEmpty()) {
            Object object = next.remove(next.size() - 1);
            List<Class<?>> roles = ClassUtils.getAllInterfacesAsSet(object).stream()
                    .filter(type -> !COMMONPLACE.matcher(type.getName()).matches())
                    .toList();
            if (found.add(object) && !roles.isEmpty()) {
                fieldsOf(object, field -> true).stream()
                        .filter(part -> roles.stream().anyMatch(role -> role.isInstance(part)))
                        .forEach(next::add);
            }
        }
        return found;
    }

    private static List<Object> fieldsOf(Object owner, Predicate<Field> wanted) {
        List<Object> values = new ArrayList<>();
        try {
            ReflectionUtils.doWithFields(
                    owner.getClass(),
                    field -> Stream.ofNullable(field.get(owner)).forEach(values::add),
                    field ->
                            !Modifier.isStatic(field.getModifiers()) && wanted.test(field) && field.trySetAccessible());
        } catch (IllegalStateException | LinkageError optionalLibraryMissing) {
            // Its fields cannot be listed, which is no reason to reject a reload.
        }
        return values;
    }

    private static Object targetOf(Object bean) {
        return Objects.requireNonNullElse(AopProxyUtils.getSingletonTarget(bean), bean);
    }
}
