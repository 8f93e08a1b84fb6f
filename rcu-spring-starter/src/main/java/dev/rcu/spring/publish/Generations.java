package dev.rcu.spring.publish;

import static java.util.Objects.requireNonNull;

import dev.rcu.RcuDomain;
import dev.rcu.ReadSection;
import dev.rcu.spring.RcuHolder;
import dev.rcu.spring.generation.Errand;
import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.generation.Life;
import dev.rcu.spring.generation.Lives;
import dev.rcu.spring.generation.Phases;
import dev.rcu.spring.graph.Housekeeping;
import dev.rcu.spring.section.ThreadViews;
import dev.rcu.spring.source.ConfigSources;
import dev.rcu.spring.source.Keys;
import dev.rcu.spring.source.Snapshot;
import dev.rcu.spring.source.SourceStatus;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;

/** The protected beans and their open generations: publishes each next one, and retires the last. */
public final class Generations {

    private final ThreadViews views;
    private final Shortcuts shortcuts;

    private final RcuDomain domain;
    private final DefaultListableBeanFactory beanFactory;
    private final ConfigSources sources;
    private final List<ProtectedBean> beans = new ArrayList<>();
    private final Map<String, ProtectedBean> byName = new HashMap<>();

    private final Draining draining;
    private final Lives lives;
    private final AtomicLong highestServed = new AtomicLong(1);
    private volatile Duration patience = Duration.ofSeconds(30);

    /** @param createAtStartUp makes the first generation's instance of the bean with an index */
    public Generations(
            Map<String, Class<?>> types,
            RcuDomain domain,
            Executor callbacks,
            DefaultListableBeanFactory beanFactory,
            ConfigSources sources,
            IntFunction<Instance> createAtStartUp) {
        this.domain = domain;
        this.beanFactory = beanFactory;
        this.sources = sources;
        this.lives = new Lives(beanFactory);
        // Before any bean's, so that it comes after them all.
        beanFactory.registerDisposableBean("rcuFoundObjects", lives::endFound);
        this.views = new ThreadViews(
                domain, new Generation(1, sources.initial(), new Instance[types.size()], createAtStartUp));
        this.draining = new Draining(domain, views, this::retirement, callbacks);
        this.shortcuts = new Shortcuts(beans, views);
        types.forEach((name, type) -> beans.add(new ProtectedBean(beans.size(), name, type, views)));
        beans.forEach(bean -> byName.put(bean.name(), bean));
    }

    /** By index. */
    public List<ProtectedBean> beans() {
        return Collections.unmodifiableList(beans);
    }

    public @Nullable ProtectedBean bean(String name) {
        return byName.get(name);
    }

    public Lives lives() {
        return lives;
    }

    /** How long one step of the application's, such as a {@code close()}, is waited for. */
    public Duration patience() {
        return patience;
    }

    public void setPatience(Duration patience) {
        this.patience = patience;
    }

    public Shortcuts shortcuts() {
        return shortcuts;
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
        return requireNonNull(byName.get(beanName))::handOut;
    }

    public @Nullable RcuHolder<Object> holderBehind(Object proxy) {
        return beans.stream()
                .filter(bean -> bean.hasProxy(proxy))
                .findFirst()
                .map(bean -> holder(bean.name()))
                .orElse(null);
    }

    public boolean protectsAnything() {
        return !beans.isEmpty();
    }

    /** Until then, none of the application's beans may be changed for the sake of reloads. */
    public boolean protectsAnythingOnRequest() {
        return beans.stream().anyMatch(bean -> !Housekeeping.class.isAssignableFrom(bean.type()));
    }

    public boolean isProtected(String beanName) {
        return byName.containsKey(beanName);
    }

    /** The generation for which the caller's instance of a bean was built. */
    public long builtFor(String beanName) {
        return views.visible().instance(requireNonNull(byName.get(beanName)).index).builtFor;
    }

    /** Starts what a reload published just as Spring, which sees one bean, was starting the instance before it. */
    public void startWhatWasMissed() {
        try (ReadSection section = views.read()) {
            List<Instance> rebuilt = beans.stream()
                    .map(bean -> views.visible().instance(bean.index))
                    .filter(instance -> instance.builtFor > 1)
                    .toList();
            Phases.startOrder(rebuilt).forEach(instance -> instance.life.startInPlaceOf(instance.life, true));
        }
    }

    /** Creates the beans that nobody has asked for yet: a generation has one of each, lazy or not. */
    public void completeFirst() {
        beans.forEach(bean -> views.newest().instance(bean.index).life.reach(Life.Stage.LIVE));
        sources.started(usedKeys());
        shortcuts.resume();
    }

    public Snapshot newestSnapshot() {
        return views.newest().snapshot();
    }

    /** The newest generation's, and that of one on trial. */
    public List<Snapshot> servingSnapshots() {
        return Stream.concat(Stream.of(views.newest()), Stream.ofNullable(views.onTrial()))
                .map(Generation::snapshot)
                .toList();
    }

    /** For a candidate. A number that has served requests is never used again. */
    public long nextNumber() {
        return highestServed.get() + 1;
    }

    /** What the newest generation's beans are built from, and the keys that need no bean. */
    public Set<ConfigurationPropertyName> usedKeys() {
        return usedKeys(views.newest());
    }

    public static Set<ConfigurationPropertyName> usedKeys(Generation generation) {
        Set<ConfigurationPropertyName> keys = new HashSet<>(Keys.FOLLOWED);
        for (int index = 0; index < generation.instances.length; index++) {
            keys.addAll(generation.instance(index).reads.names());
        }
        return keys;
    }

    public Retirement retirement(Generation generation, List<Instance> instances) {
        return new Retirement(this, generation, instances, beanFactory);
    }

    public void publish(Generation next, Generation old, List<Runnable> activations, Runnable onGone) {
        shortcuts.suspend();
        draining.expect(old, () -> {
            shortcuts.resume();
            sources.release(old.snapshot());
            onGone.run();
        });
        highestServed.accumulateAndGet(next.number(), Math::max);
        views.publish(next);
        draining.tried.remove(next);
        // Before the retirement, because an activation may still need the instance that it replaces.
        try {
            activate(next, new ConcurrentLinkedQueue<>(activations));
        } finally {
            draining.retire(old.number());
        }
    }

    /** Lets requests have a generation beside the newest, until it is published or withdrawn. */
    public void beginTrial(Generation candidate) {
        highestServed.accumulateAndGet(candidate.number(), Math::max);
        candidate.noteTried();
        draining.tried.add(candidate);
        views.beginTrial(candidate);
    }

    /** Ends a trial. What only that generation has is closed after its last reader. */
    public void withdraw(Generation candidate, Runnable onGone) {
        views.endTrial(candidate.number());
        draining.expect(candidate, onGone);
        draining.tried.remove(candidate);
        draining.retire(candidate.number());
    }

    /** One thread takes them in order. If it hangs in one, another takes the rest. */
    private void activate(Generation live, Queue<Runnable> activations) {
        String what = "A step after publishing";
        Runnable inOrder = () -> {
            try (ReadSection section = views.show(live)) {
                Runnable next;
                while (!Thread.currentThread().isInterrupted() && (next = activations.poll()) != null) {
                    Errand.attempt(what, next);
                }
            }
        };
        while (!activations.isEmpty()) {
            Errand.start("rcu-activate", what, inOrder).finishWithin(patience);
        }
    }

    /** Generations that have been replaced and still have readers, or instances to close. */
    public int draining() {
        return draining.count();
    }

    /** Each bean's name and type, and the generation for which its newest instance was built. */
    public List<BeanStatus> status() {
        Generation newest = views.newest();
        return beans.stream()
                .map(bean -> new BeanStatus(bean.name(), bean.type().getName(), newest.instance(bean.index).builtFor))
                .toList();
    }

    public List<SourceStatus> sourceStatus() {
        return sources.describe(newestSnapshot());
    }

    /** The generations that are open, oldest first. */
    public List<OpenGeneration> open() {
        return Stream.of(draining.tried.stream(), Stream.of(views.newest()), draining.generations())
                .flatMap(open -> open.map(Generation::number))
                .distinct()
                .sorted()
                .map(number -> new OpenGeneration(number, domain.readersOf(number)))
                .toList();
    }

    public void drain(Duration timeout) {
        draining.finish(timeout);
    }

    public record BeanStatus(String name, String type, long builtForGeneration) {}

    public record OpenGeneration(long number, int readers) {}
}
