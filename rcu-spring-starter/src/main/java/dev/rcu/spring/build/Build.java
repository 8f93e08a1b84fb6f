package dev.rcu.spring.build;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.generation.View;
import dev.rcu.spring.graph.Ledger;
import dev.rcu.spring.graph.Reads;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import dev.rcu.spring.source.Snapshot;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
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

    /** The bean that is being created or checked, for whoever gives up waiting. */
    volatile @Nullable String atWork;

    private final Builder builder;
    private final @Nullable FreshCopies copies;
    private final Generations generations;
    private final DefaultListableBeanFactory beanFactory;
    private final FirstBuilds firstBuilds;
    private final Generation base;
    private final Generation target;
    private final List<Preparer> preparers;
    private final Deque<Creation> creations = new ArrayDeque<>();
    private final List<Instance> created = new ArrayList<>();
    /** What is read outside any creation. */
    private Reads step = new Reads();

    private @Nullable BuildFailure failure;

    /** Fills the gaps in {@code target}, which at start-up is {@code base} itself. */
    Build(Builder builder, Generation base, Generation target, List<Preparer> preparers, @Nullable FreshCopies copies) {
        this.builder = builder;
        this.copies = copies;
        this.preparers = preparers;
        this.generations = builder.generations();
        this.beanFactory = builder.beanFactory;
        this.firstBuilds = builder.firstBuilds;
        this.base = base;
        this.target = target;
    }

    @Override
    public long number() {
        return target.number();
    }

    @Override
    public Snapshot snapshot() {
        return (isInsideSingleton() ? base : target).snapshot();
    }

    @Override
    public Instance instance(int index) {
        if (isInsideSingleton() && !isAtStartUp()) {
            // A lazy singleton outlives a rejected candidate, so it must not be built from one.
            return base.instance(index);
        }
        ProtectedBean definition = generations.beans().get(index);
        reads().addBean(definition.name());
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
        String outerWork = atWork;
        atWork = definition.name();
        try {
            String name = definition.name();
            Object bean = definition.accept(instantiate(creation));
            noteInjections(creation);
            Instance instance = new Instance(
                    definition.index,
                    name,
                    bean,
                    number(),
                    creation.reads,
                    generations
                            .lives()
                            .hold(name, bean, requireNonNullElse(creation.unfinished, bean), creation.destruction));
            if (definition.lends() && instance.life.isNew()) {
                instance.life.noteOlder(requireNonNullElseGet(creation.older, () -> keptByDependencies(instance)));
            }
            created.add(instance);
            creation.unfinished = null;
            target.instances[definition.index] = instance;
            prepare(instance);
            creation.reads.beans().forEach(dependency -> beanFactory.registerDependentBean(dependency, name));
            return instance;
        } catch (RuntimeException | Error e) {
            noteInjections(creation);
            noteFailure(creation, e);
            if (creation.unfinished != null && !generations.lives().isSpokenFor(creation.unfinished)) {
                beanFactory.destroyBean(definition.name(), creation.unfinished);
            }
            throw e;
        } finally {
            creations.pop();
            atWork = outerWork;
        }
    }

    /** A component is given its dependencies bit by bit, so there is no moment before it at which all are known. */
    private Set<Object> keptByDependencies(Instance instance) {
        return Belongings.of(
                AopUtils.getTargetClass(instance.bean),
                Stream.of(beanFactory.getDependenciesForBean(instance.name))
                        .filter(beanFactory::containsSingleton)
                        .map(beanFactory::getSingleton)
                        .filter(Objects::nonNull)
                        .toList());
    }

    private @Nullable Object instantiate(Creation creation) {
        String name = creation.definition.name();
        Supplier<@Nullable Object> create =
                () -> InnerBeans.create(name, InnerBeans.definitionOf(name, beanFactory), beanFactory);
        FreshCopies fresh = copies;
        SingletonOverlay overlay = builder.overlay;
        if (fresh == null || overlay == null) {
            try (Ledger.Making making = builder.ledger.beginInstance(name, creation.reads, taken -> {})) {
                return create.get();
            }
        }
        try (Ledger.Making making =
                builder.ledger.beginInstance(name, creation.reads, taken -> fresh.provide(taken, creation.reads))) {
            return overlay.showing(this::freshCopyOf, () -> {
                fresh.provideFor(name, creation.reads);
                return create.get();
            });
        }
    }

    @Nullable
    Object freshCopyOf(String name) {
        Object copy = copies == null ? null : copies.get(name);
        return copy != null && recording() != null ? copy : null;
    }

    private void prepare(Instance instance) {
        for (Preparer preparer : preparers) {
            try {
                preparer.prepare(instance.name, base.instance(instance.index).bean, instance.bean);
            } catch (Exception e) {
                throw new BeanInitializationException("Could not prepare '" + instance.name + "'", e);
            }
        }
    }

    /** Injecting a proxy does not come past us, nor what the ingredients have read, but both are on record. */
    private void noteInjections(Creation creation) {
        builder.addWhatLiesBehind(creation.definition.name(), creation.reads);
        for (String name : beanFactory.getDependenciesForBean(creation.definition.name())) {
            if (generations.isProtected(name)) {
                creation.reads.addBean(name);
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
        failure = new BuildFailure(creation.definition.name(), keysOf(creation.reads), thrown);
    }

    /** What has been read, directly or through protected beans, with the key that was asked for last at the end. */
    Set<String> keysOf(Reads reads) {
        Set<String> keys = new LinkedHashSet<>();
        collectKeys(reads, new HashSet<>(), keys);
        Optional.ofNullable(reads.lastKey()).ifPresent(last -> {
            keys.remove(last);
            keys.add(last);
        });
        return keys;
    }

    private void collectKeys(Reads reads, Set<String> seen, Set<String> keys) {
        for (String name : reads.beans()) {
            Instance instance = target.instances[requireNonNull(generations.bean(name)).index];
            if (instance != null && seen.add(name)) {
                collectKeys(instance.reads, seen, keys);
            }
        }
        keys.addAll(reads.keys());
    }

    /** Where to note what this thread reads now. */
    Reads reads() {
        Creation creation = recording();
        return creation != null ? creation.reads : creations.isEmpty() ? step : new Reads();
    }

    /** Begins to note what is read outside any creation. A step of a new instance's is part of how that was built. */
    Reads beginStep(String beanName) {
        step = created.stream()
                .filter(instance -> instance.name.equals(beanName))
                .map(instance -> instance.reads)
                .findFirst()
                .orElseGet(Reads::new);
        return step;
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

    /** The object that Spring is filling in for this bean, however far up. */
    @Nullable
    Object unfinished(String beanName) {
        return creations.stream()
                .filter(creation -> creation.definition.name().equals(beanName))
                .findFirst()
                .map(creation -> creation.unfinished)
                .orElse(null);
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
