package dev.rcu.spring.publish;

import dev.rcu.ReadSection;
import dev.rcu.spring.generation.Errand;
import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.generation.Life;
import dev.rcu.spring.generation.Phases;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;

/**
 * Ends the instances that a generation does not pass on, as Spring ends an application: all are told, then stopped by
 * phase, then closed, dependents first. Meanwhile their calls resolve to that generation.
 */
public final class Retirement {

    private final Generations generations;
    private final Generation generation;
    private final List<Instance> inOrder = new ArrayList<>();

    Retirement(
            Generations generations,
            Generation generation,
            List<Instance> instances,
            ConfigurableBeanFactory beanFactory) {
        this.generations = generations;
        this.generation = generation;
        Map<String, Instance> byName = new LinkedHashMap<>();
        // Where nothing else decides, the last one built goes first.
        for (int i = instances.size() - 1; i >= 0; i--) {
            byName.put(instances.get(i).name, instances.get(i));
        }
        Set<String> visited = new HashSet<>();
        byName.keySet().forEach(name -> addDependentsFirst(name, byName, visited, beanFactory));
    }

    /** Spring's graph also has the ways round through holders and ordinary beans. */
    private void addDependentsFirst(
            String name, Map<String, Instance> byName, Set<String> visited, ConfigurableBeanFactory beanFactory) {
        if (visited.add(name)) {
            for (String dependent : beanFactory.getDependentBeans(name)) {
                addDependentsFirst(dependent, byName, visited, beanFactory);
            }
            Optional.ofNullable(byName.get(name)).ifPresent(inOrder::add);
        }
    }

    boolean isFinished() {
        return inOrder.stream().noneMatch(Instance::holdsItsLife);
    }

    /** Those before the first that has something out on loan, since that may need all that comes after it. */
    List<Instance> ready() {
        return inOrder.stream()
                .filter(Instance::holdsItsLife)
                .takeWhile(instance -> !instance.life.isLent())
                .toList();
    }

    /** Closing one may return what it had borrowed from the next. */
    void closeUnlessLent() {
        for (List<Instance> ready = ready(); !ready.isEmpty(); ready = ready()) {
            close(ready);
        }
    }

    public void closeAll() {
        close(inOrder);
    }

    private void close(List<Instance> instances) {
        List<Instance> ending = new ArrayList<>();
        for (Instance instance : instances) {
            if (generations.lives().release(instance) && instance.life.hasWorkAtItsEnd()) {
                ending.add(instance);
            }
        }
        ending.stream()
                .filter(instance -> instance.life.hasFarewells())
                .forEach(instance -> step("Retiring", instance, Life::sayFarewell));
        try {
            Phases.stopOrder(ending).forEach(instance -> step("Stopping", instance, Life::stop));
        } finally {
            ending.forEach(instance -> step("Closing", instance, Life::close));
        }
    }

    private void step(String verb, Instance instance, Consumer<Life> step) {
        Errand.start("rcu-close", verb + " bean '" + instance.name + "'", () -> {
                    try (ReadSection closing = generations.views().show(generation)) {
                        step.accept(instance.life);
                    }
                })
                .finishWithin(generations.patience());
    }
}
