package dev.rcu.spring.callback;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.build.Builder;
import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Succession;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.publish.Generations;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.springframework.context.Lifecycle;

/**
 * Keeps a replaced client open for the ordinary beans that have kept a connection or the like from it, and says so.
 * Only the instance stays, with those that it is built from, and not its generation.
 */
public final class KeptOpen implements Callback {

    private final Builder builder;
    private final Generations generations;

    public KeptOpen(Builder builder) {
        this.builder = builder;
        this.generations = builder.generations();
    }

    @Override
    public void inspect(Candidate candidate) {
        for (Succession succession : candidate.successions()) {
            Instance old = succession.previous();
            // A pool already waits for what it has lent.
            if (!mayStay(old)
                    || old.life == succession.next().life
                    || requireNonNull(generations.bean(old.name)).lends()) {
                continue;
            }
            List<String> keepers = builder.graph().keepersOfHandlesFrom(old.bean);
            if (!keepers.isEmpty()) {
                candidate.warn(
                        succession,
                        "the old instance stays open until shutdown, for what '%s' got from it and kept"
                                .formatted(String.join("', '", keepers)));
                Set<Instance> needed = new LinkedHashSet<>();
                addDependenciesFirst(old, new LinkedHashSet<>(), needed);
                candidate.whenLive(() -> needed.forEach(generations.lives()::holdToTheEnd));
            }
        }
    }

    /** One that runs by itself would do its work twice. */
    private static boolean mayStay(Instance instance) {
        return instance.life.needsClosing() && !instance.life.isBorrowed() && !(instance.bean instanceof Lifecycle);
    }

    private void addDependenciesFirst(Instance instance, Set<Instance> seen, Set<Instance> needed) {
        if (seen.add(instance)) {
            for (String name : instance.reads.beans()) {
                int index = requireNonNull(generations.bean(name)).index;
                addDependenciesFirst(generations.views().newest().instance(index), seen, needed);
            }
            if (mayStay(instance)) {
                needed.add(instance);
            }
        }
    }
}
