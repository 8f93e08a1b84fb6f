package dev.rcu.spring.integration.resilience4j;

import io.github.resilience4j.core.Registry;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.bind.Binder;

/**
 * One of Resilience4j's modules, as far as retuning it goes.
 *
 * @param <E> its instances
 * @param <C> their configurations
 */
interface Kind<E, C> {

    String DEFAULT = "default";

    Registry<E, C> registry();

    Set<E> instances();

    String nameOf(E instance);

    C configOf(E instance);

    /** Builds configurations as Resilience4j's own auto-configuration does. */
    Tunings<C> read(Binder binder);

    void add(String name, C config);

    /** Gives a live instance another configuration, in place where the library can, or else by replacing it. */
    void retune(E instance, C config);

    /** By name: the shared configurations, with {@code default} always among them, and the declared instances'. */
    record Tunings<C>(Map<String, Tuning<C>> shared, Map<String, Tuning<C>> instances) {

        static <P, C> Tunings<C> of(
                Map<String, P> shared,
                Map<String, P> instances,
                Tuning<C> fallback,
                BiFunction<String, P, Tuning<C>> create) {
            Tunings<C> tunings = new Tunings<>(new HashMap<>(Map.of(DEFAULT, fallback)), new HashMap<>());
            shared.forEach((name, properties) -> tunings.shared.put(name, create.apply(name, properties)));
            instances.forEach((name, properties) -> tunings.instances.put(name, create.apply(name, properties)));
            return tunings;
        }

        /** The shared configuration for an undeclared instance: that of its name, the one that it had, or the default. */
        String sharedFor(String instance, String origin) {
            return Stream.of(instance, origin)
                    .filter(shared::containsKey)
                    .findFirst()
                    .orElse(DEFAULT);
        }
    }
}
