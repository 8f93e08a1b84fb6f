package dev.rcu.spring.graph;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.lang.reflect.Modifier;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.BeanUtils;
import org.springframework.util.ReflectionUtils;

/** Finds the singletons that the application's beans have fetched for themselves and kept, of which Spring knows nothing. */
final class References {

    private References() {}

    /** What an object's own fields refer to, by identity. */
    static Set<Object> of(Object bean) {
        Object target = requireNonNullElse(AopProxyUtils.getSingletonTarget(bean), bean);
        Set<Object> referents = Collections.newSetFromMap(new IdentityHashMap<>());
        ReflectionUtils.doWithFields(
                target.getClass(),
                field -> Optional.ofNullable(Ingredients.read(field, target)).ifPresent(referents::add),
                field -> !Modifier.isStatic(field.getModifiers())
                        && !field.getType().isPrimitive());
        return referents;
    }

    /** Adds them to the ledger, for each bean that it has not looked into yet. */
    static void note(Graph graph, Function<String, @Nullable Object> instances) {
        IdentityHashMap<Object, String> singletons = new IdentityHashMap<>();
        for (Ledger.Page page : List.copyOf(graph.ledger.pages())) {
            Object bean = page.searched
                    ? null
                    : graph.isProtected(page.name) ? instances.apply(page.name) : graph.ingredients.existing(page.name);
            if (bean == null) {
                continue;
            }
            page.searched = true;
            if (!Callers.isSpring(bean.getClass())
                    && !Callers.isJdk(bean.getClass())
                    && !Callers.isOurs(bean.getClass())) {
                if (singletons.isEmpty()) {
                    index(graph, singletons);
                }
                of(bean).stream()
                        // Equal strings and numbers are often one object.
                        .filter(referent -> !BeanUtils.isSimpleValueType(referent.getClass()))
                        .map(singletons::get)
                        .filter(name ->
                                name != null && graph.isIngredient(name) && !graph.ingredients.isConfiguration(name))
                        .forEach(name -> graph.ledger.noteTaking(page.name, requireNonNull(name)));
            }
        }
    }

    private static void index(Graph graph, IdentityHashMap<Object, String> singletons) {
        for (String name : graph.beanFactory.getBeanDefinitionNames()) {
            Optional.ofNullable(graph.ingredients.existing(name)).ifPresent(bean -> singletons.put(bean, name));
        }
    }
}
