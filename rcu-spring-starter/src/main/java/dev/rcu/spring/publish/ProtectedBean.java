package dev.rcu.spring.publish;

import static java.util.Objects.requireNonNullElse;

import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.graph.StartUpMistake;
import dev.rcu.spring.proxy.Call;
import dev.rcu.spring.proxy.Dispatcher;
import dev.rcu.spring.proxy.Lender;
import dev.rcu.spring.proxy.Proxies;
import dev.rcu.spring.proxy.ProxyRules;
import dev.rcu.spring.proxy.Shape;
import dev.rcu.spring.proxy.Suspensions;
import dev.rcu.spring.section.ThreadViews;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.context.event.EventListener;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** A protected bean across all its generations: its proxy's dispatcher, and its holder. */
public final class ProtectedBean extends Dispatcher {

    private final String name;
    private final ThreadViews views;
    private final Optional<String> obstacle;
    private final Optional<Lender> lender;

    /** As {@link #setShortcut}, but for holders, which leave it to their caller to keep the instance open. */
    private volatile @Nullable Object sole;

    private volatile @Nullable Object proxy;

    /** These two are settled by the first instance. */
    private volatile Class<?> type;

    private volatile @Nullable List<Class<?>> extras;

    /** Hears of each call, but only while the application starts or some thread makes an ordinary bean. */
    private volatile @Nullable Consumer<ProtectedBean> witness;

    ProtectedBean(int index, String name, Class<?> type, ThreadViews views) {
        super(index, views.application());
        this.name = name;
        this.type = type;
        this.views = views;
        this.obstacle = ProxyRules.obstacle(type);
        this.lender = Lender.of(type);
    }

    public String name() {
        return name;
    }

    /** As declared, unless the first instance was wrapped or has a telltale. An instance may be of any subtype, and of another after each reload. */
    public Class<?> type() {
        return type;
    }

    /** Why there is no proxy. */
    public Optional<String> obstacle() {
        return obstacle;
    }

    @Override
    public Call begin() {
        noteCall();
        return views.beginCall();
    }

    /** The caller's instance, for the application to use. */
    public Object handOut() {
        Object only = sole;
        if (only != null) {
            return only;
        }
        noteCall();
        return instance();
    }

    private void noteCall() {
        Consumer<ProtectedBean> listening = witness;
        if (listening != null) {
            listening.accept(this);
        }
    }

    /** Whether it is a pool or the like. */
    public boolean lends() {
        return lender.isPresent();
    }

    void setWitness(@Nullable Consumer<ProtectedBean> listening) {
        witness = listening;
    }

    /** The caller's instance. Asking also creates it at start-up, and notes a dependency in a build. */
    @Override
    public Object instance() {
        Object only = sole;
        return only != null ? only : views.visible().bean(index);
    }

    @Override
    public @Nullable Object lend(@Nullable Object resource) {
        return resource == null ? null : views.visible().instance(index).life.lend(resource, lender.orElseThrow());
    }

    @Override
    public Suspensions suspensions() {
        return views.suspensions();
    }

    /** The bean's one proxy, which takes its shape from {@code first} if it has yet to be made. */
    public synchronized Object proxy(@Nullable Object first) {
        Object made = proxy;
        if (made == null) {
            made = Proxies.create(Shape.of(type, first).with(requireNonNullElse(extras, List.of())), this);
            proxy = made;
        }
        return made;
    }

    /** Has an integration's own object serve as the proxy. Call it before there is any bean. */
    public void useAsProxy(Object front) {
        proxy = front;
    }

    public boolean hasProxy(Object candidate) {
        return proxy == candidate;
    }

    /** Returns what Spring has created, if that can serve as an instance of this bean. */
    public Object accept(@Nullable Object bean) {
        if (bean != null && obstacle.isEmpty()) {
            settleType(bean);
        }
        if (bean == null || !ClassUtils.isAssignableValue(type, bean)) {
            throw StartUpMistake.unprotectable(
                    name,
                    "it is null, or a post-processor has turned it into something that is no " + type.getName(),
                    "Return an instance, and declare the bean with an interface that it keeps");
        }
        refuseHiddenListeners(AopUtils.getTargetClass(bean));
        return bean;
    }

    /** Gives the proxy the types that matter of those that the singleton would have had. */
    private synchronized void settleType(Object first) {
        if (extras == null && proxy == null) {
            List<Class<?>> types = new ArrayList<>(type.isInstance(first) ? List.of(type) : Shape.keptBy(first, type));
            if (!types.isEmpty()) {
                lender.ifPresent(library -> types.addAll(library.telltales(first)));
                Class<?> main = types.get(0);
                type = types.stream()
                        .filter(each -> !each.isInterface() && main.isAssignableFrom(each))
                        .findFirst()
                        .orElse(main);
                extras = types.stream().filter(Class::isInterface).toList();
            }
        }
    }

    /** Spring looks for listener methods on the declared type, and would pass these over in silence. */
    private void refuseHiddenListeners(Class<?> actual) {
        if (actual != type && AnnotationUtils.isCandidateClass(actual, EventListener.class)) {
            ReflectionUtils.doWithMethods(actual, method -> {
                Method declared = ReflectionUtils.findMethod(type, method.getName(), method.getParameterTypes());
                if (AnnotatedElementUtils.isAnnotated(method, EventListener.class)
                        && (declared == null || !AnnotatedElementUtils.hasAnnotation(declared, EventListener.class))) {
                    throw StartUpMistake.unprotectable(
                            name,
                            "its @EventListener method " + method.getName() + "() is not part of "
                                    + type.getSimpleName(),
                            "Declare the bean as "
                                    + ClassUtils.getUserClass(actual).getSimpleName());
                }
            });
        }
    }

    void setSoleInstance(@Nullable Instance instance) {
        sole = instance == null ? null : instance.bean;
        // A subclass, such as an AOP proxy, may have overridden a plain getter.
        boolean suitsGetters = instance != null && instance.bean.getClass() == type && !instance.life.needsClosing();
        setShortcut(new Shortcut(sole, suitsGetters ? sole : null));
    }
}
