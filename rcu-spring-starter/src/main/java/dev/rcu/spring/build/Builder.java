package dev.rcu.spring.build;

import dev.rcu.RcuDomain;
import dev.rcu.ReadSection;
import dev.rcu.spring.generation.Instance;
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
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.ConfigurableApplicationContext;

/** Takes over the creation of the protected beans: the first generation's as they are asked for, and each candidate's. */
public final class Builder {

    final DefaultListableBeanFactory beanFactory;
    final FirstBuilds firstBuilds;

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
        this.firstBuilds = new FirstBuilds(beanFactory);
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

    /** Notes that the bean which this thread is building, if any, depends on {@code key} and all below it. */
    void noteLookup(String key) {
        Build build = build();
        if (build != null) {
            build.reads().addKey(key);
        }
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

    private Instance createAtStartUp(int index) {
        Build build = new Build(this, views.newest(), views.newest(), List.of());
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
    public Candidate candidate(Snapshot snapshot, Changes changes, List<Preparer> preparers, Runnable onGone) {
        Candidate candidate = new Candidate(this, snapshot, changes, preparers, onGone);
        generations.shortcuts().suspend();
        return candidate;
    }
}
