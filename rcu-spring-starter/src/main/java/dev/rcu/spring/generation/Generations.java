package dev.rcu.spring.generation;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rcu.RcuDomain;
import dev.rcu.ReadSection;
import dev.rcu.spring.RcuHolder;
import dev.rcu.spring.source.Changes;
import dev.rcu.spring.source.ConfigSources;
import dev.rcu.spring.source.Snapshot;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.env.ConfigurableEnvironment;

/** The update side: starts the first generation, publishes each next one, and retires the last. */
public final class Generations {

    private static final Log log = LogFactory.getLog(Generations.class);

    final ThreadViews views;
    final Shortcuts shortcuts;

    private final RcuDomain domain;
    private final DefaultListableBeanFactory beanFactory;
    private final ConfigSources sources;
    private final List<ProtectedBean> beans = new ArrayList<>();
    private final Map<String, ProtectedBean> byName = new HashMap<>();

    /** Oldest first. */
    private final Queue<Retirement> draining = new ConcurrentLinkedQueue<>();

    /** Takes over the config data of {@code environment} and the creation of the beans in {@code types}. */
    public Generations(
            Map<String, Class<?>> types,
            RcuDomain domain,
            DefaultListableBeanFactory beanFactory,
            ConfigurableEnvironment environment) {
        this.domain = domain;
        this.beanFactory = beanFactory;
        ClassLoader loader = requireNonNullElse(beanFactory.getBeanClassLoader(), Generations.class.getClassLoader());
        this.sources = new ConfigSources(environment, loader, this::noteLookup);
        this.views = new ThreadViews(
                domain, new Generation(1, sources.initial(), new Instance[types.size()], this::createAtStartUp));
        this.shortcuts = new Shortcuts(beans, views);
        types.forEach((name, type) -> beans.add(new ProtectedBean(beans.size(), name, type, views)));
        for (ProtectedBean bean : beans) {
            byName.put(bean.name(), bean);
            if (bean.obstacle().isPresent()) {
                beanFactory.getBeanDefinition(bean.name()).setScope(ProtectedBean.SCOPE);
            }
        }
        beanFactory.clearMetadataCache();

        sources.install(() -> views.visible().snapshot());
        beanFactory.registerScope(ProtectedBean.SCOPE, new ProtectedScope(byName, views));
        beanFactory.addBeanPostProcessor(new CreationObserver(byName, views, beanFactory));
    }

    public ThreadViews views() {
        return views;
    }

    public RcuDomain domain() {
        return domain;
    }

    public ConfigSources sources() {
        return sources;
    }

    public RcuHolder<Object> holder(String beanName) {
        return requireNonNull(byName.get(beanName))::instance;
    }

    /** Notes that the bean which this thread is building, if any, depends on {@code key} and all below it. */
    public void noteLookup(String key) {
        Build build = views.build();
        Creation creation = build == null ? null : build.recording();
        if (creation != null) {
            creation.noteLookup(key);
        }
    }

    public boolean isBuildingOnThisThread() {
        return views.build() != null;
    }

    private Instance createAtStartUp(int index) {
        Build build = newBuild(views.newest(), views.newest());
        try (ReadSection building = views.show(build)) {
            return build.instance(index);
        } finally {
            // Under the bean's own name, Spring destroys it where a singleton would be: after its dependents.
            for (Instance instance : build.created()) {
                ProtectedBean bean = instance.definition;
                beanFactory.registerDisposableBean(
                        bean.name(), () -> views.newest().instance(bean.index).close());
            }
        }
    }

    /** Creates the beans that nobody has asked for yet: a generation has one of each, lazy or not. */
    public void completeFirst() {
        beans.forEach(ProtectedBean::instance);
        shortcuts.resume();
    }

    public Snapshot newestSnapshot() {
        return views.newest().snapshot();
    }

    /** What the newest generation's beans are built from. */
    public Set<ConfigurationPropertyName> usedKeys() {
        return usedKeys(views.newest());
    }

    static Set<ConfigurationPropertyName> usedKeys(Generation generation) {
        Set<ConfigurationPropertyName> keys = new HashSet<>();
        for (int index = 0; index < generation.instances.length; index++) {
            keys.addAll(generation.instance(index).usedKeys);
        }
        return keys;
    }

    /** Starts on the next generation. The caller sees to it that there is one candidate at a time. */
    public Candidate candidate(Snapshot snapshot, Changes changes) {
        Candidate candidate = new Candidate(this, views.newest(), snapshot, changes);
        shortcuts.suspend();
        return candidate;
    }

    Build newBuild(Generation base, Generation target) {
        return new Build(beans, byName, beanFactory, base, target);
    }

    Retirement retirement(Generation generation, List<Instance> instances) {
        return new Retirement(views, generation, instances, beanFactory);
    }

    void publish(Generation next, Generation old, List<Instance> replaced) {
        Retirement retirement = retirement(old, replaced);
        shortcuts.suspend();
        draining.add(retirement);
        views.publish(next);
        domain.call(() -> {
            try {
                retirement.run();
            } finally {
                draining.remove(retirement);
                shortcuts.resume();
            }
        });
    }

    /** Generations that have been replaced and still have readers, or instances to close. */
    public int draining() {
        return draining.size();
    }

    /** Each bean's name and type, and the generation for which its newest instance was built. */
    public List<BeanStatus> status() {
        Generation newest = views.newest();
        return beans.stream()
                .map(bean -> new BeanStatus(bean.name(), bean.type().getName(), newest.instance(bean.index).builtFor))
                .toList();
    }

    /** Waits for readers, then for callbacks. Once time is up it closes the old instances under their readers. */
    public void drain(Duration timeout) {
        boolean drained = false;
        try {
            // Queued so that closing waits for today's readers too, and not only for the last reload's.
            domain.call(() -> {});
            drained = domain.close(timeout);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (IllegalStateException e) {
            log.warn("The application is being closed from inside a read section, so it cannot wait for readers");
        }
        if (!drained) {
            log.warn("Shutting down with %d read sections open and %d old generations not closed; closing them now"
                    .formatted(domain.stats().activeReaders(), draining.size()));
            draining.forEach(Retirement::run);
        }
    }

    public record BeanStatus(String name, String type, long builtForGeneration) {}
}
