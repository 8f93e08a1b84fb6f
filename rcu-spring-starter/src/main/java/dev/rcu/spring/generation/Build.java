package dev.rcu.spring.generation;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.source.Snapshot;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanCurrentlyInCreationException;
import org.springframework.beans.factory.BeanInitializationException;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;

/**
 * Creates instances through Spring's ordinary bean creation. It is the building thread's view meanwhile, so
 * {@code @Value}, binding, holders and proxies all resolve to what is being built, and nobody else sees any of it.
 */
final class Build extends View {

    /** What to run once the target is live. */
    final List<Runnable> activations = new ArrayList<>();

    private final List<ProtectedBean> beans;
    private final Map<String, ProtectedBean> byName;
    private final DefaultListableBeanFactory beanFactory;
    private final FirstBuilds firstBuilds;
    private final Generation base;
    private final Generation target;
    private final List<Preparer> preparers;
    private final Deque<Creation> creations = new ArrayDeque<>();
    private final List<Instance> created = new ArrayList<>();
    private Step step = new Step();
    private @Nullable BuildFailure failure;

    /** Fills the gaps in {@code target}, which at start-up is {@code base} itself. */
    Build(
            List<ProtectedBean> beans,
            Map<String, ProtectedBean> byName,
            DefaultListableBeanFactory beanFactory,
            FirstBuilds firstBuilds,
            Generation base,
            Generation target,
            List<Preparer> preparers) {
        this.preparers = preparers;
        this.byName = byName;
        this.beans = beans;
        this.beanFactory = beanFactory;
        this.firstBuilds = firstBuilds;
        this.base = base;
        this.target = target;
    }

    @Override
    long number() {
        return target.number();
    }

    @Override
    Snapshot snapshot() {
        return (isInsideSingleton() ? base : target).snapshot();
    }

    @Override
    Instance instance(int index) {
        if (isInsideSingleton() && !isAtStartUp()) {
            // A lazy singleton outlives a rejected candidate, so it must not be built from one.
            return base.instance(index);
        }
        Creation dependent = recording();
        if (dependent != null) {
            dependent.dependencies.set(index);
        } else {
            step.dependencies.set(index);
        }
        ProtectedBean definition = beans.get(index);
        // At start-up any thread may be the first to ask. A candidate has only the one that builds it.
        return isAtStartUp() ? firstBuilds.inTurn(definition.name(), () -> obtain(definition)) : obtain(definition);
    }

    private Instance obtain(ProtectedBean definition) {
        Instance instance = target.instances[definition.index];
        return instance != null ? instance : create(definition);
    }

    boolean isAtStartUp() {
        return target == base;
    }

    private Instance create(ProtectedBean definition) {
        if (creations.stream().anyMatch(outer -> outer.definition == definition)) {
            throw new BeanCurrentlyInCreationException(definition.name());
        }
        Creation creation = new Creation(definition);
        creations.push(creation);
        try {
            Object bean = definition.create(beanFactory);
            noteInjections(creation);
            Instance instance = new Instance(creation, bean, number());
            created.add(instance);
            creation.unfinished = null;
            target.instances[definition.index] = instance;
            prepare(instance);
            creation.dependencies.stream()
                    .forEach(index ->
                            beanFactory.registerDependentBean(beans.get(index).name(), definition.name()));
            return instance;
        } catch (RuntimeException | Error e) {
            noteInjections(creation);
            noteFailure(creation, e);
            if (creation.unfinished != null) {
                beanFactory.destroyBean(definition.name(), creation.unfinished);
            }
            throw e;
        } finally {
            creations.pop();
        }
    }

    private void prepare(Instance instance) {
        for (Preparer preparer : preparers) {
            try {
                preparer.prepare(
                        instance.definition.name(), base.instance(instance.definition.index).bean, instance.bean);
            } catch (Exception e) {
                throw new BeanInitializationException("Could not prepare '" + instance.definition.name() + "'", e);
            }
        }
    }

    /** Injecting a proxy does not come past us, but Spring keeps a record. */
    private void noteInjections(Creation creation) {
        for (String name : beanFactory.getDependenciesForBean(creation.definition.name())) {
            ProtectedBean injected = byName.get(name);
            if (injected != null) {
                creation.dependencies.set(injected.index);
            }
        }
    }

    private void noteFailure(Creation creation, Throwable thrown) {
        // The innermost bean fails first, and is the one to blame.
        for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
            if (failure != null && failure.getCause() == cause) {
                return;
            }
        }
        Set<String> keys = new LinkedHashSet<>();
        collectDependencyKeys(creation.dependencies, new BitSet(), keys);
        keys.addAll(creation.usedKeys);
        if (creation.lastKey != null) {
            keys.remove(creation.lastKey);
            keys.add(creation.lastKey);
        }
        failure = new BuildFailure(creation.definition.name(), keys, thrown);
    }

    private void collectDependencyKeys(BitSet dependencies, BitSet seen, Set<String> keys) {
        dependencies.stream().forEach(index -> {
            Instance instance = target.instances[index];
            if (instance != null && !seen.get(index)) {
                seen.set(index);
                instance.usedKeys.forEach(name -> keys.add(name.toString()));
                collectDependencyKeys(instance.dependencies, seen, keys);
            }
        });
    }

    void noteLookup(String key) {
        Creation creation = recording();
        if (creation != null) {
            creation.noteLookup(key);
        } else {
            step.keys.add(key);
        }
    }

    /** Begins to note what is read outside any creation, on behalf of the named bean. */
    Step beginStep(String beanName) {
        step = new Step();
        Optional.ofNullable(byName.get(beanName)).ifPresent(bean -> step.dependencies.set(bean.index));
        return step;
    }

    /** What a step has read, itself or through protected beans, its own keys last. */
    Set<String> keysOf(Step reads) {
        Set<String> keys = new LinkedHashSet<>();
        collectDependencyKeys(reads.dependencies, new BitSet(), keys);
        keys.removeAll(reads.keys);
        keys.addAll(reads.keys);
        return keys;
    }

    /** The creation that a look-up on this thread belongs to, if any. */
    @Nullable
    Creation recording() {
        return isInsideSingleton() ? null : creations.peek();
    }

    /** The creation under way, if it is this bean's. */
    @Nullable
    Creation creationOf(String beanName) {
        Creation creation = creations.peek();
        return creation != null && creation.definition.name().equals(beanName) ? creation : null;
    }

    void noteSingleton(String beanName) {
        Creation creation = creations.peek();
        if (creation != null) {
            creation.nestedSingletons.push(beanName);
        }
    }

    private boolean isInsideSingleton() {
        Creation creation = creations.peek();
        if (creation == null) {
            return false;
        }
        // Spring announces when a creation starts, but not when it fails, so ask which are still under way.
        creation.nestedSingletons.removeIf(name -> !beanFactory.isSingletonCurrentlyInCreation(name));
        return !creation.nestedSingletons.isEmpty();
    }

    /** Dependencies first. */
    List<Instance> created() {
        return created;
    }

    BuildFailure failure() {
        return requireNonNull(failure);
    }
}
