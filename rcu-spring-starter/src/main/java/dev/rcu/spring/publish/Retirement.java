package dev.rcu.spring.publish;

import dev.rcu.ReadSection;
import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.section.ThreadViews;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;

/** Closes the instances that a generation does not pass on. While it does, their calls resolve to that generation. */
public final class Retirement {

    private final ThreadViews views;
    private final Generation generation;
    private final List<Instance> inOrder = new ArrayList<>();

    Retirement(
            ThreadViews views, Generation generation, List<Instance> instances, ConfigurableBeanFactory beanFactory) {
        this.views = views;
        this.generation = generation;
        Map<String, Instance> byName = new LinkedHashMap<>();
        // Where nothing else decides, the last one built goes first.
        for (int i = instances.size() - 1; i >= 0; i--) {
            byName.put(instances.get(i).name, instances.get(i));
        }
        Set<String> visited = new HashSet<>();
        byName.keySet().forEach(name -> addDependentsFirst(name, byName, visited, beanFactory));
    }

    /** Spring's graph also has the ways round through holders and ordinary beans, such as a JdbcTemplate. */
    private void addDependentsFirst(
            String name, Map<String, Instance> byName, Set<String> visited, ConfigurableBeanFactory beanFactory) {
        if (visited.add(name)) {
            for (String dependent : beanFactory.getDependentBeans(name)) {
                addDependentsFirst(dependent, byName, visited, beanFactory);
            }
            Optional.ofNullable(byName.get(name)).ifPresent(inOrder::add);
        }
    }

    /** Stops at an instance that still has connections out, since those may need all that comes after it. */
    boolean closeUnlessLent() {
        return closeWhile(instance -> !instance.isLent());
    }

    public void closeAll() {
        closeWhile(instance -> true);
    }

    private boolean closeWhile(Predicate<Instance> ready) {
        try (ReadSection closing = views.show(generation)) {
            for (Instance instance : inOrder) {
                if (!ready.test(instance)) {
                    return false;
                }
                instance.close();
            }
            return true;
        }
    }
}
