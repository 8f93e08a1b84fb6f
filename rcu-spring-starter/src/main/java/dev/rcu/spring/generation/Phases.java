package dev.rcu.spring.generation;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import org.springframework.context.Lifecycle;
import org.springframework.context.Phased;

/** The orders in which Spring starts and stops beans: by phase, except that a dependency outweighs a phase. */
public final class Phases {

    private static final Comparator<Instance> BY_PHASE = Comparator.comparingInt(Phases::phaseOf);

    private Phases() {}

    public static List<Instance> startOrder(List<Instance> instances) {
        return order(instances, BY_PHASE, Phases::uses);
    }

    public static List<Instance> stopOrder(List<Instance> instances) {
        return order(instances, BY_PHASE.reversed(), (instance, other) -> uses(other, instance));
    }

    private static List<Instance> order(
            List<Instance> instances, Comparator<Instance> byPhase, BiPredicate<Instance, Instance> waitsFor) {
        List<Instance> sorted = instances.stream()
                .filter(instance -> instance.bean instanceof Lifecycle)
                .sorted(byPhase)
                .toList();
        List<Instance> ordered = new ArrayList<>();
        Set<Instance> seen = new HashSet<>();
        sorted.forEach(instance -> add(instance, sorted, waitsFor, seen, ordered));
        return ordered;
    }

    private static void add(
            Instance instance,
            List<Instance> all,
            BiPredicate<Instance, Instance> waitsFor,
            Set<Instance> seen,
            List<Instance> ordered) {
        if (seen.add(instance)) {
            all.stream()
                    .filter(other -> waitsFor.test(instance, other))
                    .forEach(other -> add(other, all, waitsFor, seen, ordered));
            ordered.add(instance);
        }
    }

    private static boolean uses(Instance user, Instance used) {
        return user.reads.beans().contains(used.name);
    }

    public static int phaseOf(Instance instance) {
        return instance.bean instanceof Phased phased ? phased.getPhase() : 0;
    }
}
