package dev.rcu.spring.generation;

import static java.util.Objects.requireNonNullElse;

import dev.rcu.ReadSection;
import dev.rcu.spring.source.Changes;
import dev.rcu.spring.source.Snapshot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;

/** The next generation, built aside. It ends either published or, when it is closed, discarded. */
public final class Candidate implements AutoCloseable {

    private final Generations generations;
    private final Generation base;
    private final Generation next;
    private final Build build;

    /** Dependencies first. */
    private final List<Integer> affected = new ArrayList<>();

    private boolean published;

    Candidate(Generations generations, Generation base, Snapshot snapshot, Changes changes) {
        this.generations = generations;
        this.base = base;
        @Nullable Instance[] kept = new Instance[base.instances.length];
        BitSet decided = new BitSet();
        for (int index = 0; index < kept.length; index++) {
            keepIfUnaffected(index, changes, kept, decided);
        }
        this.next = base.next(snapshot, kept);
        this.build = generations.newBuild(base, next);
    }

    private boolean keepIfUnaffected(int index, Changes changes, @Nullable Instance[] kept, BitSet decided) {
        if (!decided.get(index)) {
            decided.set(index);
            Instance old = base.instance(index);
            boolean keep = !changes.affect(old.usedKeys);
            for (int dependency : old.dependencies.stream().toArray()) {
                keep &= keepIfUnaffected(dependency, changes, kept, decided);
            }
            if (keep) {
                kept[index] = old;
            } else {
                affected.add(index);
            }
        }
        return kept[index] != null;
    }

    /**
     * Builds the beans that the changes affect.
     *
     * @throws BuildFailure for the first that fails
     */
    public void build() {
        try (ReadSection building = generations.views.show(build)) {
            affected.forEach(build::instance);
        } catch (RuntimeException | Error e) {
            throw build.failure();
        }
    }

    /** Dependencies first. */
    public List<String> rebuilt() {
        return build.created().stream()
                .map(instance -> instance.definition.name())
                .toList();
    }

    /** What the protected beans are built from, once all are built. */
    public Set<ConfigurationPropertyName> usedKeys() {
        return Generations.usedKeys(next);
    }

    public void publish() {
        List<Instance> replaced = build.created().stream()
                .map(instance -> base.instance(instance.definition.index))
                .toList();
        generations.publish(next, base, replaced);
        published = true;
    }

    @Override
    public void close() {
        try {
            if (!published) {
                // A bean that is being closed may call one that was never built.
                Arrays.setAll(next.instances, index -> requireNonNullElse(next.instances[index], base.instance(index)));
                generations.retirement(next, build.created()).run();
            }
        } finally {
            generations.shortcuts.resume();
        }
    }
}
