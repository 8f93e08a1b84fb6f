package dev.rcu.spring.integration.micrometer;

import dev.rcu.spring.build.Builder;
import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Client;
import dev.rcu.spring.build.Succession;
import dev.rcu.spring.generation.View;
import dev.rcu.spring.publish.ProtectedBean;
import dev.rcu.spring.source.Snapshot;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.lang.StackWalker.StackFrame;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.DependencyDescriptor;
import org.springframework.beans.factory.support.AutowireCandidateResolver;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;

/**
 * Makes a protected bean's meters show its live instance. The first instance has the application's registry, as any bean
 * does. Each later one has a {@link StagedRegistry}, which is attached when it goes live.
 */
public final class InstanceMeters implements BeanPostProcessor, SmartInitializingSingleton, Callback {

    private static final Set<String> SUBSTITUTING = Set.of("getLazyResolutionProxyIfNecessary", "getSuggestedValue");

    private static final Pattern PLUMBING = Pattern.compile(
            "(java|io\\.micrometer)\\..*|" + Pattern.quote(InstanceMeters.class.getName()) + "(\\$.*)?");

    /** With hidden frames, since a binder may be a lambda. */
    private static final StackWalker STACK = StackWalker.getInstance(
            Set.of(StackWalker.Option.RETAIN_CLASS_REFERENCE, StackWalker.Option.SHOW_HIDDEN_FRAMES));

    private final Builder builder;
    private final DefaultListableBeanFactory beanFactory;

    /** By bean, how to remove each meter that samples its first instance. */
    private final Map<String, List<Runnable>> first = new ConcurrentHashMap<>();

    private final Map<String, StagedRegistry> live = new ConcurrentHashMap<>();

    /** By build and bean. A build has one thread, and one that has timed out may overlap the next. */
    private final Map<View, Map<String, StagedRegistry>> staged = Collections.synchronizedMap(new WeakHashMap<>());

    /** By candidate, how to remove each gauge that it has put on a registry that was not staged for it. */
    private final Map<Snapshot, List<Runnable>> strays = new ConcurrentHashMap<>();

    public InstanceMeters(Builder builder, DefaultListableBeanFactory beanFactory) {
        this.builder = builder;
        this.beanFactory = beanFactory;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String beanName) {
        if (bean instanceof MeterRegistry registry && builder.generations().protectsAnything()) {
            registry.config().onMeterAdded(meter -> noteFirst(registry, meter));
        }
        return bean;
    }

    private void noteFirst(MeterRegistry registry, Meter meter) {
        if (!isRebuilding() && StagedRegistry.samples(meter)) {
            Optional.ofNullable(builder.beanInCreation())
                    .or(this::callingBean)
                    .ifPresent(name -> first.computeIfAbsent(name, key -> new CopyOnWriteArrayList<>())
                            .add(() -> registry.remove(meter)));
        } else if (StagedRegistry.samples(meter) && builder.beanInCreation() != null) {
            Optional.ofNullable(
                            strays.get(builder.generations().views().visible().snapshot()))
                    .ifPresent(removals -> removals.add(() -> registry.remove(meter)));
        }
    }

    /** The protected bean whose code registers a meter later on, as in {@code bindTo} or a listener, if only one can be. */
    private Optional<String> callingBean() {
        List<StackFrame> frames = STACK.walk(Stream::toList);
        Class<?> caller = Stream.concat(
                        frames.stream().filter(frame -> frame.getMethodName().equals("bindTo")),
                        frames.stream()
                                .filter(frame ->
                                        !PLUMBING.matcher(frame.getClassName()).matches()))
                .<Class<?>>map(StackFrame::getDeclaringClass)
                .findFirst()
                .orElse(Void.class);
        List<String> names = Stream.of(builder.generations().views().newest().instances)
                .filter(Objects::nonNull)
                .filter(instance ->
                        instance.builtFor == 1 && !instance.life.isBorrowed() && caller.isInstance(instance.bean))
                .map(instance -> instance.name)
                .toList();
        return names.size() == 1 ? Optional.of(names.get(0)) : Optional.empty();
    }

    private boolean isRebuilding() {
        return builder.generations().views().visibleNumber() > 1;
    }

    /** Only the resolver of candidates is asked about every injection point, cached or not. */
    @Override
    public void afterSingletonsInstantiated() {
        if (builder.generations().protectsAnything()) {
            AutowireCandidateResolver resolver = beanFactory.getAutowireCandidateResolver();
            ProxyFactory substituting = new ProxyFactory(AutowireCandidateResolver.class, (MethodInterceptor) call -> {
                Object registry = SUBSTITUTING.contains(call.getMethod().getName())
                                && call.getArguments()[0] instanceof DependencyDescriptor wanted
                                && wanted.getDependencyType() == MeterRegistry.class
                                && !resolver.hasQualifier(wanted)
                        ? registryForRebuild()
                        : null;
                return registry != null ? registry : call.proceed();
            });
            substituting.setTarget(resolver);
            beanFactory.setAutowireCandidateResolver((AutowireCandidateResolver) substituting.getProxy());
            builder.generations().beans().forEach(this::bindIfHidden);
        }
    }

    /** Boot looks binders up by the type of the proxy. */
    private void bindIfHidden(ProtectedBean bean) {
        if (!MeterBinder.class.isAssignableFrom(bean.type()) && bean.instance() instanceof MeterBinder binder) {
            beanFactory.getBeanProvider(MeterRegistry.class).ifUnique(binder::bindTo);
        }
    }

    private @Nullable StagedRegistry registryForRebuild() {
        String name = builder.beanInCreation();
        return name != null && isRebuilding() ? registryOf(name) : null;
    }

    private @Nullable StagedRegistry registryOf(String name) {
        MeterRegistry real = beanFactory.getBeanProvider(MeterRegistry.class).getIfUnique();
        return real == null ? null : stagedHere().computeIfAbsent(name, key -> new StagedRegistry(real));
    }

    private Map<String, StagedRegistry> stagedHere() {
        return staged.computeIfAbsent(builder.generations().views().visible(), build -> new HashMap<>());
    }

    @Override
    public void begin(Candidate candidate) {
        strays.put(candidate.snapshot(), new CopyOnWriteArrayList<>());
        candidate.whenLive(() -> strays.remove(candidate.snapshot()));
    }

    @Override
    public void end(Candidate candidate) {
        Optional.ofNullable(strays.remove(candidate.snapshot())).ifPresent(removals -> removals.forEach(Runnable::run));
    }

    @Override
    public void inspect(Candidate candidate) {
        for (Succession succession : candidate.successions()) {
            // Also if the object is the same, as a lambda may be: the gauges are the work of its @Bean method.
            candidate.check(succession.name(), () -> follow(succession, candidate));
        }
    }

    private void follow(Succession succession, Candidate candidate) {
        String name = succession.name();
        boolean isNew = succession.next().life.isNew();
        if (isNew && succession.next().bean instanceof MeterBinder binder) {
            Optional.ofNullable(registryOf(name)).ifPresent(binder::bindTo);
        }
        // Taken out, since a registry may refer to its instance, and that to the build.
        StagedRegistry next = stagedHere().remove(name);
        if (!isNew && (next != null ? !next.hasMeters() : succession.next().bean instanceof MeterBinder)) {
            return;
        }
        if (next != null) {
            succession.next().life.onFarewell(next::detach);
            candidate.whenLive(() -> takeOver(succession, next));
        } else if (first.containsKey(name) && !areCarried(succession.next().bean)) {
            candidate.warn(
                    succession,
                    "its gauges still sample the first instance; take the MeterRegistry as a parameter of its constructor or @Bean method");
        }
    }

    private boolean areCarried(Object instance) {
        return beanFactory.getBeanProvider(Client.class).stream()
                .anyMatch(client -> client.carriesMeters() && client.type().isInstance(instance));
    }

    private void takeOver(Succession succession, StagedRegistry next) {
        String name = succession.name();
        Optional.ofNullable(first.remove(name)).ifPresent(removals -> removals.forEach(Runnable::run));
        StagedRegistry previous = live.put(name, next);
        if (previous != null) {
            previous.withdraw();
        } else {
            // As it closes, the first instance may remove meters from the application's registry by name.
            succession
                    .previous()
                    .life
                    .onEnd(() -> Optional.ofNullable(live.get(name)).ifPresent(StagedRegistry::restore));
        }
        next.attach();
    }
}
