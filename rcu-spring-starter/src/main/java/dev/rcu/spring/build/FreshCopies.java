package dev.rcu.spring.build;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.graph.Graph;
import dev.rcu.spring.graph.Ledger;
import dev.rcu.spring.graph.Reads;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.support.RootBeanDefinition;

/**
 * The ingredients that one candidate has made again, because the singletons hold old values. Only the beans that it builds
 * get them. Confined to the building thread.
 */
final class FreshCopies {

    private final Builder builder;
    private final Graph graph;
    private final Predicate<Graph.Trace> isAffected;
    private final Set<String> seen = new HashSet<>();
    private final Map<String, Object> made = new HashMap<>();

    FreshCopies(Builder builder, Predicate<Graph.Trace> isAffected) {
        this.builder = builder;
        this.graph = builder.graph;
        this.isAffected = isAffected;
    }

    @Nullable
    Object get(String name) {
        return made.get(name);
    }

    /** Copies what needs it among the ingredients of a bean. */
    void provideFor(String name, Reads reads) {
        graph.ingredientsOf(name).forEach(ingredient -> provide(ingredient, reads));
    }

    /** @param reads those of the instance in the making, which is to blame if this fails */
    void provide(String name, Reads reads) {
        if (!graph.isIngredient(name) || !seen.add(name)) {
            return;
        }
        provideFor(name, reads);
        if (!builder.beanFactory.getBeanDefinition(name).isPrototype()
                && (builder.outdated.contains(name)
                        || graph.isChangedByItsUsers(name)
                        || graph.behind(name).stream().anyMatch(isAffected))) {
            made.put(name, copy(name, reads));
        }
    }

    private Object copy(String name, Reads reads) {
        Reads own = new Reads();
        try (Ledger.Making making = builder.ledger.beginInstance(name, own, taken -> provide(taken, reads))) {
            RootBeanDefinition definition = InnerBeans.definitionOf(name, builder.beanFactory);
            // Several instances may share the copy, so it must not be closed with the first of them.
            definition.setDestroyMethodName("");
            Object copy = InnerBeans.create(name, definition, builder.beanFactory);
            builder.ledger.add(name, own);
            return requireNonNull(copy, () -> "'" + name + "' would be null");
        } catch (RuntimeException | Error e) {
            reads.addAll(own);
            throw e;
        } finally {
            restoreRecords(name);
        }
    }

    private void restoreRecords(String name) {
        Object singleton = builder.overlay == null ? null : builder.overlay.singleton(name);
        if (singleton != null) {
            builder.beanFactory
                    .getBeanProvider(SingletonRecord.class)
                    .forEach(record -> record.restore(name, singleton));
        }
    }

    /** Once the candidate is live. A singleton that nobody else has is replaced, so that no old value is left in it. */
    void publish() {
        builder.outdated.addAll(made.keySet());
        made.forEach((name, copy) -> {
            if (builder.overlay != null && graph.servesOnlyProtectedBeans(name)) {
                builder.overlay.replace(name, copy);
                restoreRecords(name);
            }
        });
    }
}
