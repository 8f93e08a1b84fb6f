package dev.rcu.spring.generation;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.rcu.spring.proxy.Proxies;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;

/** Finds an object's {@link Life} by its identity, so that it has only one, however often a bean turns out to be it. */
public final class Lives {

    private final ConfigurableBeanFactory beanFactory;

    @GuardedBy("this")
    private final IdentityHashMap<Object, Life> open = new IdentityHashMap<>();

    /** Those that cannot serve again, for as long as anybody could still return them. */
    @GuardedBy("this")
    private final List<WeakReference<Object>> closed = new ArrayList<>();

    /** Those that a {@code @Bean} method has returned but not made, until they have a life. */
    @GuardedBy("this")
    private final Set<Object> found = Collections.newSetFromMap(new IdentityHashMap<>());

    /** The application has a hold of its own on each of these. */
    @GuardedBy("this")
    private final List<Life> lasting = new ArrayList<>();

    public Lives(ConfigurableBeanFactory beanFactory) {
        this.beanFactory = beanFactory;
    }

    /**
     * Returns the life of what Spring has just handed over, with a hold for the caller.
     *
     * @param original what it was before any post-processor wrapped it, which is what Spring closes
     */
    public Life hold(String name, Object bean, Object original, @Nullable Runnable destruction) {
        Object object = withoutAdvice(original);
        if (isAnotherBean(object) || (original != bean && isAnotherBean(bean))) {
            return Life.borrowed(name, bean);
        }
        synchronized (this) {
            Life known = open.get(object);
            if (known != null) {
                known.hold();
                return known;
            }
            if (destruction != null && isClosed(object)) {
                throw new IllegalStateException("its @Bean method returned an object that an earlier generation has"
                        + " closed; return a new one, or declare that object as a bean of its own");
            }
            Life life = Life.owned(name, bean, object, destruction);
            open.put(object, life);
            open.putIfAbsent(withoutAdvice(bean), life);
            if (found.remove(object)) {
                life.hold();
                lasting.add(life);
            }
            return life;
        }
    }

    /** The life of an instance that a generation has made and not yet let go of. */
    public synchronized Optional<Life> of(Object bean) {
        return Optional.ofNullable(open.get(withoutAdvice(bean)));
    }

    /** A further hold on the life of an instance that still has its own. */
    public synchronized Life holdAgain(Instance instance) {
        instance.life.hold();
        return instance.life;
    }

    /** Keeps an instance that still has its own hold open until the application ends. A later one is closed first. */
    public synchronized void holdToTheEnd(Instance instance) {
        lasting.add(0, holdAgain(instance));
    }

    /** Notes that an object is older than the call that returned it, and so is to outlast every generation. */
    public void noteFound(Object bean) {
        if (!isSpokenFor(bean)) {
            synchronized (this) {
                found.add(withoutAdvice(bean));
            }
        }
    }

    /** Closes the found and the kept objects that have served, as Spring would have closed any one of them. */
    public void endFound() {
        List<Life> ending;
        synchronized (this) {
            ending = List.copyOf(lasting);
            lasting.clear();
        }
        for (Life life : ending) {
            if (!life.isNew() && life.release()) {
                life.stop();
                life.close();
            }
        }
    }

    /** Gives up an instance's hold, once. Returns whether that ends the object's life, which the caller must then see to. */
    public synchronized boolean release(Instance instance) {
        if (!instance.letGo() || !instance.life.release()) {
            return false;
        }
        Object object = instance.life.original;
        if (open.values().removeIf(life -> life == instance.life)
                && (object instanceof AutoCloseable || object instanceof DisposableBean)) {
            closed.removeIf(reference -> reference.refersTo(null));
            closed.add(new WeakReference<>(object));
        }
        return true;
    }

    /** Stops and closes an instance on this thread, as Spring does with a singleton when the application ends. */
    public void end(Instance instance) {
        if (release(instance)) {
            instance.life.stop();
            instance.life.close();
        }
    }

    /** Whether closing an object that failed to become a bean is up to somebody else, or has been done. */
    public boolean isSpokenFor(Object bean) {
        Object object = withoutAdvice(bean);
        synchronized (this) {
            if (open.containsKey(object) || found.contains(object) || isClosed(object)) {
                return true;
            }
        }
        return isAnotherBean(object);
    }

    @GuardedBy("this")
    private boolean isClosed(Object object) {
        return closed.stream().anyMatch(reference -> reference.refersTo(object));
    }

    /** Whether it is a singleton, or another protected bean's proxy. */
    public boolean isAnotherBean(Object bean) {
        Object object = withoutAdvice(bean);
        BeanFactory factory = beanFactory;
        while (factory instanceof ConfigurableBeanFactory registry) {
            for (String name : registry.getSingletonNames()) {
                // Asking for one that is not finished would have Spring expose it early.
                Object singleton = registry.containsSingleton(name) ? registry.getSingleton(name) : null;
                if (singleton != null && withoutAdvice(singleton) == object) {
                    return true;
                }
            }
            factory = registry.getParentBeanFactory();
        }
        return Proxies.isProxy(object);
    }

    /** Spring wraps the same object in a new proxy each time. */
    private static Object withoutAdvice(Object bean) {
        Object target = AopProxyUtils.getSingletonTarget(bean);
        return target == null ? bean : withoutAdvice(target);
    }
}
