package dev.rcu.spring.build;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rcu.ReadSection;
import dev.rcu.spring.RcuCheck;
import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.generation.Life;
import dev.rcu.spring.generation.Phases;
import dev.rcu.spring.graph.Edit;
import dev.rcu.spring.graph.Graph;
import dev.rcu.spring.graph.Keepers;
import dev.rcu.spring.graph.OldValue;
import dev.rcu.spring.graph.Reads;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.section.Preview;
import dev.rcu.spring.source.Changes;
import dev.rcu.spring.source.Fault;
import dev.rcu.spring.source.Keys;
import dev.rcu.spring.source.Rejection;
import dev.rcu.spring.source.Snapshot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.context.Lifecycle;

/** The next generation, built aside. It ends either published or, when it is closed, discarded, with or without a trial. */
public final class Candidate implements AutoCloseable {

    private final Builder builder;
    private final Generations generations;
    private final Generation base;
    private final Generation next;
    private final Build build;
    private final Preview preview;
    private final Runnable onGone;
    private final Changes changes;
    private final List<Callback> callbacks;
    private final List<Fault> warnings = new ArrayList<>();
    private final Set<String> restartRequired = new TreeSet<>();

    /** Dependencies first. */
    private final List<Integer> affected = new ArrayList<>();

    private Set<String> refreshedKeys = Set.of();
    private boolean published;

    Candidate(Builder builder, Snapshot snapshot, Changes changes, Runnable onGone) {
        this.builder = builder;
        this.generations = builder.generations();
        this.base = generations.views().newest();
        this.onGone = onGone;
        this.changes = changes;
        this.callbacks = builder.callbacks.obtain();
        @Nullable Instance[] kept = new Instance[base.instances.length];
        BitSet stale = staleInstances();
        BitSet placed = new BitSet();
        for (int index = 0; index < kept.length; index++) {
            kept[index] = stale.get(index) ? null : base.instance(index);
            addDependenciesFirst(index, stale, placed);
        }
        this.next = base.next(generations.nextNumber(), snapshot, kept);
        FreshCopies copies = new FreshCopies(
                builder,
                trace -> trace.reads().isAffectedBy(changes)
                        || trace.copies().stream()
                                .anyMatch(copy -> stale.get(requireNonNull(generations.bean(copy.bean())).index)));
        this.build = new Build(builder, base, next, builder.preparers.obtain(), copies);
        whenLive(copies::publish);
        this.preview = generations.views().beginPreview(next);
    }

    /** Those that read a changed key, and all that are built from one of them. Beans may form a circle. */
    private BitSet staleInstances() {
        BitSet stale = new BitSet();
        int known;
        do {
            known = stale.cardinality();
            for (int index = 0; index < base.instances.length; index++) {
                if (!stale.get(index)
                        && (dependenciesOf(index).anyMatch(stale::get)
                                || protectedFillersOf(index).anyMatch(stale::get)
                                || base.instance(index).reads.isAffectedBy(changes))) {
                    stale.set(index);
                }
            }
        } while (stale.cardinality() > known);
        return stale;
    }

    private void addDependenciesFirst(int index, BitSet stale, BitSet placed) {
        if (stale.get(index) && !placed.get(index)) {
            placed.set(index);
            dependenciesOf(index).forEach(other -> addDependenciesFirst(other, stale, placed));
            affected.add(index);
        }
    }

    /** A new instance of one of these would write into this bean, which must then not be the one that serves. */
    private IntStream protectedFillersOf(int index) {
        return builder.ledger.fillersOf(base.instance(index).name).stream()
                .filter(generations::isProtected)
                .mapToInt(name -> requireNonNull(generations.bean(name)).index);
    }

    private IntStream dependenciesOf(int index) {
        return base.instance(index).reads.beans().stream()
                .mapToInt(name -> requireNonNull(generations.bean(name)).index);
    }

    /** Builds the beans that the changes affect. This and the next two throw {@link BuildFailure}. */
    public void build() {
        callbacks.forEach(callback -> callback.begin(this));
        try (ReadSection building = generations.views().show(build)) {
            affected.forEach(build::instance);
        } catch (RuntimeException | Error e) {
            throw build.failure();
        }
        build.created().forEach(this::refuseHalfAChange);
        for (Instance instance : build.created()) {
            if (instance.life.isNew() && instance.bean instanceof SmartInitializingSingleton bean) {
                check(instance.name, bean::afterSingletonsInstantiated);
            }
        }
        callbacks.forEach(callback -> callback.inspect(this));
    }

    private void refuseHalfAChange(Instance rebuilt) {
        for (Graph.Trace trace : builder.graph.behind(rebuilt.name)) {
            List<String> keys = trace.renewable() ? List.of() : List.copyOf(edits().keysIn(trace));
            if (!keys.isEmpty()) {
                throw new Rejection(new Fault(
                        keys.get(0),
                        null,
                        null,
                        rebuilt.name,
                        ("'%s' would be rebuilt with the old value, which it gets from a configuration class that has a state or a life cycle;"
                                        + " take the value as a parameter of its @Bean method, or restart")
                                .formatted(rebuilt.name)));
            }
        }
    }

    private Edit edits() {
        return new Edits(builder, changes::keysUnder, base, next);
    }

    /**
     * Adds to the warnings who keeps the old value of a changed key, beside the protected beans.
     *
     * @param refreshing whether Spring Cloud is about to drop the beans in its refresh scope
     */
    public void findOldValues(boolean refreshing) {
        successions().forEach(new Exchanges(builder, this)::inspect);
        Keepers keepers = new Keepers(builder.graph);
        refreshedKeys = refreshing ? keepers.refreshedKeys(edits()) : Set.of();
        List<OldValue> found = new ArrayList<>(keepers.of(edits(), refreshing));
        found.addAll(builder.conditions.decidedBy(edits(), question -> ask(question::getAsBoolean)));
        for (OldValue value : OldValue.without(found, Keys.FOLLOWED)) {
            warnings.add(value.asFault());
            restartRequired.addAll(value.keys());
        }
    }

    /** Answers a question about the {@code Environment} as this candidate has it. */
    public <T> T ask(Supplier<T> question) {
        try (ReadSection section = generations.views().show(next)) {
            return question.get();
        }
    }

    public Changes changes() {
        return changes;
    }

    /** The changed keys that Spring Cloud is about to take to its own beans. */
    public Set<String> refreshedKeys() {
        return refreshedKeys;
    }

    /** Runs a step that sees this candidate, on behalf of the named bean. */
    public void check(String beanName, RcuCheck step) {
        Reads reads = build.beginStep(beanName);
        build.atWork = beanName;
        try (ReadSection building = generations.views().show(build)) {
            step.check();
        } catch (Exception | Error e) {
            throw new BuildFailure(beanName, build.keysOf(reads), e);
        } finally {
            build.atWork = null;
        }
    }

    /** The bean that is being created or checked. Any thread may ask. */
    public @Nullable String beanAtWork() {
        return build.atWork;
    }

    /** What tells a view of this candidate from any other. */
    public Snapshot snapshot() {
        return next.snapshot();
    }

    public List<String> changedKeys() {
        return changes.keys();
    }

    /**
     * Starts the new {@link Lifecycle} beans and replays the start-up, while a failure can still be a rejection.
     *
     * @param forATrial if so, those that take messages wait for the promotion
     */
    public void start(BooleanSupplier contextRunning, boolean forATrial) {
        reach(Life.Stage.CHECKED);
        for (Instance instance : Phases.startOrder(build.created())) {
            Runnable start = () -> instance.life.startInPlaceOf(previous(instance).life, contextRunning.getAsBoolean());
            if (!forATrial || !instance.life.takesMessages()) {
                check(instance.name, start::run);
            }
            // The application may still be starting, and reach the old instance meanwhile.
            whenLive(start);
        }
        callbacks.forEach(callback -> callback.replay(this));
        reach(Life.Stage.STARTED);
    }

    private void reach(Life.Stage stage) {
        build.created().forEach(instance -> instance.life.reach(stage));
    }

    /** Dependencies first. */
    public List<Succession> successions() {
        return build.created().stream()
                .map(instance -> new Succession(previous(instance), instance))
                .toList();
    }

    /** Runs {@code activation} just after publication, if that comes. */
    public void whenLive(Runnable activation) {
        build.activations.add(activation);
    }

    /** Says that something keeps what a bean's old instance gave it, so the changed keys behind it need a restart. */
    public void warn(Succession succession, String cause) {
        warnings.add(Fault.of(cause).inBean(succession.name()));
        for (Instance instance : List.of(succession.previous(), succession.next())) {
            restartRequired.addAll(changes.keysUnder(Keys.namesOf(build.keysOf(instance.reads))));
        }
    }

    /** Says what is amiss with a bean, where a restart would not help. */
    public void caution(String beanName, String cause) {
        warnings.add(Fault.of(cause).inBean(beanName));
    }

    public List<Fault> warnings() {
        return List.copyOf(warnings);
    }

    /** The changed keys that the {@linkplain #warn warnings} concern. */
    public List<String> restartRequired() {
        return List.copyOf(restartRequired);
    }

    private Instance previous(Instance rebuilt) {
        return base.instance(rebuilt.index);
    }

    /** Dependencies first. */
    public List<String> rebuilt() {
        return build.created().stream().map(instance -> instance.name).toList();
    }

    /** What the protected beans are built from, once all are built. */
    public Set<ConfigurationPropertyName> usedKeys() {
        return Generations.usedKeys(next);
    }

    public long number() {
        return next.number();
    }

    /** Whether the generation that it was built on is still the newest, so that it may be published. */
    public boolean isCurrent() {
        return generations.views().newest() == base;
    }

    public boolean wasTried() {
        return next.isTried();
    }

    /** Lets requests have it. Its own threads see the newest generation from here on, as all do outside a section. */
    public void beginTrial() {
        reach(Life.Stage.ON_TRIAL);
        generations.beginTrial(next);
        preview.end();
    }

    public void publish() {
        published = true;
        reach(Life.Stage.LIVE);
        generations.publish(next, base, build.activations, onGone);
    }

    /** After a trial this does not wait: the instances are closed after their last reader. */
    @Override
    public void close() {
        if (published) {
            end();
            return;
        }
        preview.discard();
        if (next.isTried()) {
            generations.withdraw(next, this::end);
            return;
        }
        try {
            // A bean that is being closed may call one that was never built.
            Arrays.setAll(next.instances, index -> requireNonNullElse(next.instances[index], base.instance(index)));
            generations.retirement(next, build.created()).closeAll();
        } finally {
            end();
        }
    }

    private void end() {
        preview.end();
        generations.shortcuts().resume();
        if (!published) {
            generations.sources().release(next.snapshot());
            onGone.run();
        }
        callbacks.forEach(callback -> callback.end(this));
    }
}
