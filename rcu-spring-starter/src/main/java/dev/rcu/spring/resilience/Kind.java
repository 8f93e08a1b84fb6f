package dev.rcu.spring.resilience;

import io.github.resilience4j.core.Registry;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import org.springframework.boot.context.properties.bind.Binder;

/**
 * One of Resilience4j's modules, as far as retuning it goes.
 *
 * @param <E> its instances
 * @param <C> their configurations
 */
interface Kind<E, C> {

    /** Its properties are under {@code resilience4j.} and this. */
    String prefix();

    Registry<E, C> registry();

    Set<E> instances();

    String nameOf(E instance);

    C configOf(E instance);

    /** Builds configurations as Resilience4j's own auto-configuration does. */
    Configs<C> read(Binder binder);

    void add(String name, C config);

    /** Gives a live instance another configuration, in place where the library can, or else by replacing it. */
    void retune(E instance, C config);

    /** By name: the shared configurations, with {@code default} always among them, and the declared instances'. */
    record Configs<C>(Map<String, C> shared, Map<String, C> instances) {

        static <P, C> Configs<C> of(
                Map<String, P> shared, Map<String, P> instances, C fallback, BiFunction<String, P, C> create) {
            Configs<C> configs = new Configs<>(new HashMap<>(Map.of("default", fallback)), new HashMap<>());
            shared.forEach((name, properties) -> configs.shared.put(name, create.apply(name, properties)));
            instances.forEach((name, properties) -> configs.instances.put(name, create.apply(name, properties)));
            return configs;
        }
    }
}
