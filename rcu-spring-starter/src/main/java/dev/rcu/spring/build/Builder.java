package dev.rcu.spring.build;

import static java.util.Objects.requireNonNull;

import dev.rcu.RcuDomain;
import dev.rcu.ReadSection;
import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.graph.Conditions;
import dev.rcu.spring.graph.CreationSteps;
import dev.rcu.spring.graph.Graph;
import dev.rcu.spring.graph.Ledger;
import dev.rcu.spring.graph.Reads;
import dev.rcu.spring.graph.StartUpReads;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import dev.rcu.spring.section.ThreadViews;
import dev.rcu.spring.source.Changes;
import dev.rcu.spring.source.ConfigSources;
import dev.rcu.spring.source.Limits;
import dev.rcu.spring.source.Snapshot;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.function.SingletonSupplier;

/** Takes over the creation of the protected beans: the first generation's as they are asked for, and each candidate's. */
public final class Builder {

    final DefaultListableBeanFactory beanFactory;
    final FirstBuilds firstBuilds;
    final Ledger ledger;
    final Graph graph;
    final Conditions conditions;
    final StartUpReads startUp;
    final @Nullable SingletonOverlay overlay;

    /** The ingredients of which some generation has had a fresh copy, and whose singletons may hold old values. */
    final Set<String> outdated = ConcurrentHashMap.newKeySet();

    /** The starter's own beans, which are looked up for the first candidate. */
    final SingletonSupplier<List<Preparer>> preparers;

    final SingletonSupplier<List<Callback>> callbacks;

    private final Generations generations;
    private final ThreadViews views;

    /** @param uninvited those that are protected only for another's sake, which singletons may go on injecting */
    public Builder(
            Map<String, Class<?>> types,
            Set<String> uninvited,
            RcuDomain domain,
            Executor callbacks,
            ConfigurableApplicationContext context,
            Limits limits) {
        this.beanFactory = (DefaultListableBeanFactory) context.getBeanFactory();
        this.preparers = SingletonSupplier.of(() -> beansOf(Preparer.class));
        this.callbacks = SingletonSupplier.of(() -> beansOf(Callback.class));
        this.firstBuilds = new FirstBuilds(beanFactory);
        this.conditions = Conditions.takeFrom(context);
        this.ledger = new Ledger(beanFactory, this::watchCalls);

        this.startUp = new StartUpReads(beanFactory, ledger, types, this::newestInstance);
        this.overlay = types.isEmpty() ? null : SingletonOverlay.install(beanFactory);
        this.graph = new Graph(beanFactory, ledger, types.keySet(), overlay != null);
        ConfigSources sources = new ConfigSources(context, limits, new SourceViewpoint(this));
        this.generations = new Generations(types, domain, callbacks, beanFactory, sources, this::createAtStartUp);
        this.views = generations.views();
        for (ProtectedBean bean : generations.beans()) {
            if (bean.obstacle().isPresent()) {
                beanFactory.getBeanDefinition(bean.name()).setScope(ProtectedScope.NAME);
            }
        }
        beanFactory.clearMetadataCache();
        sources.install();
        // Before any bean's, so that it comes after them all: a pool closes before its lease ends.
        beanFactory.registerDisposableBean("rcuSources", sources::close);
        beanFactory.registerScope(ProtectedScope.NAME, new ProtectedScope(this));
        beanFactory.addBeanPostProcessor(new CreationObserver(this, uninvited));
        beanFactory.setApplicationStartup(
                new CreationSteps(beanFactory, ledger, generations::isProtected, this::leaveTrial));
        context.addApplicationListener(new EndOfStartUp(this, context));
        startUp.onEnd(watchCalls());
    }

    private <T> List<T> beansOf(Class<T> type) {
        return beanFactory.getBeanProvider(type).orderedStream().toList();
    }

    public Graph graph() {
        return graph;
    }

    public Ledger ledger() {
        return ledger;
    }

    /** A lazy singleton outlives a rollback, so the request that happens to create it must not give it the candidate. */
    private @Nullable ReadSection leaveTrial() {
        return views.visible() instanceof Generation seen && seen.isTried() && seen != views.newest()
                ? views.readNewest(() -> "creating a lazy bean")
                : null;
    }

    private Runnable watchCalls() {
        return generations.shortcuts().watchCalls(this::noteCall);
    }

    private void noteCall(ProtectedBean bean) {
        boolean making = ledger.reads() != null;
        if (making || startUp.isStarter()) {
            Instance instance = views.visible().instance(bean.index);
            boolean resource = bean.lends() || instance.life.needsClosing();
            if (making) {
                ledger.noteCall(bean.name(), instance.bean, resource);
            } else {
                startUp.noteCall(bean.name(), instance.bean, resource);
            }
        }
    }

    private @Nullable Object newestInstance(String name) {
        Instance instance = views.newest().instances[requireNonNull(generations.bean(name)).index];
        return instance == null ? null : instance.bean;
    }

    /** Whether this thread may be running a bean's start-up work, outside its making. */
    boolean isStartingBeans() {
        return startUp.isStarter() || (startUp.hearsOtherThreads() && !views.isInSection());
    }

    /** Tells the live instances what has come to light about them since they were made, as through a lazy injection. */
    public void catchUp() {
        graph.noteReferences(this::newestInstance);
        for (Instance instance : views.newest().instances) {
            if (instance != null) {
                addWhatLiesBehind(instance.name, instance.reads);
            }
        }
    }

    void addWhatLiesBehind(String name, Reads reads) {
        for (Graph.Trace trace : graph.behind(name)) {
            if (trace.renewable() || trace.reader().equals(name)) {
                reads.addIndirectly(trace.reads());
                trace.copies().forEach(copy -> reads.addBean(copy.bean()));
            }
        }
    }

    public Generations generations() {
        return generations;
    }

    /** The build that this thread is doing, if any. */
    @Nullable
    Build build() {
        return views.visible() instanceof Build build ? build : null;
    }

    public boolean isBuildingOnThisThread() {
        return build() != null;
    }

    /** The protected bean that this thread is creating, unless it is inside an ordinary singleton's creation. */
    public @Nullable String beanInCreation() {
        Build build = build();
        Creation creation = build == null ? null : build.recording();
        return creation == null ? null : creation.definition.name();
    }

    /** Where to note what this thread reads, if it is making a bean or running a step of a build. */
    @Nullable
    Reads reads() {
        Reads making = ledger.reads();
        Build build = making == null ? build() : null;
        return build != null ? build.reads() : making;
    }

    /** Whether what this thread looks up belongs to some bean: one that it is making, starting or checking. */
    public boolean isOnRecord() {
        return reads() != null || isStartingBeans();
    }

    /** Notes that the bean for which this thread is working, if any, depends on {@code key} and all below it. */
    void noteLookup(String key) {
        Reads reads = reads();
        if (reads != null) {
            reads.addKey(key);
        } else if (isStartingBeans()) {
            startUp.noteLookup(key);
        }
    }

    /** The fresh copy of an ordinary bean that the instance which this thread is creating gets in its place. */
    public @Nullable Object freshCopyOf(String name) {
        Build build = build();
        return build == null ? null : build.freshCopyOf(name);
    }

    /** Runs {@code action} when what this thread is building goes live, which at start-up is now, and perhaps never. */
    public void whenLive(Runnable action) {
        Build build = build();
        if (build == null || build.isAtStartUp() || build.recording() == null) {
            action.run();
        } else {
            build.activations.add(action);
        }
    }

    /** Runs {@code action} when the instance that this thread is creating is closed or discarded. */
    public void whenClosed(Runnable action) {
        requireNonNull(requireNonNull(build()).recording()).onDestruction(action);
    }

    private Instance createAtStartUp(int index) {
        Build build = new Build(this, views.newest(), views.newest(), List.of(), null);
        try (ReadSection building = views.show(build)) {
            return build.instance(index);
        } finally {
            // Under the bean's own name, Spring destroys it where a singleton would be: after its dependents.
            for (Instance instance : build.created()) {
                int same = instance.index;
                beanFactory.registerDisposableBean(
                        instance.name,
                        () -> generations.lives().end(views.newest().instance(same)));
            }
        }
    }

    /**
     * Starts on the next generation. The caller publishes only a candidate that was begun on the newest one.
     *
     * @param onGone runs once the candidate has been discarded, or the generation that it replaced has been closed
     */
    public Candidate candidate(Snapshot snapshot, Changes changes, Runnable onGone) {
        Candidate candidate = new Candidate(this, snapshot, changes, onGone);
        generations.shortcuts().suspend();
        return candidate;
    }
}
