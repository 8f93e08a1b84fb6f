package dev.rcu.spring.resilience;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.generation.Generations;
import io.github.resilience4j.core.Registry;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/**
 * Keeps one of the application's Resilience4j registries in line with its properties. The registry stays the same object,
 * with its meters and health, and an instance whose settings did not change is not touched.
 */
final class Retuner<E, C> {

    private static final Bindable<Map<String, Object>> TREE = Bindable.mapOf(String.class, Object.class);

    private final Kind<E, C> kind;
    private final Generations generations;

    /** The shared configuration behind each undeclared instance. After a change in place it no longer shows. */
    private final Map<String, String> origins = new ConcurrentHashMap<>();

    private volatile @Nullable Settings<C> applied;

    Retuner(Kind<E, C> kind, Generations generations) {
        this.kind = kind;
        this.generations = generations;
    }

    /** Call this while building a protected bean: bad settings then reject the reload, and good ones wait for it. */
    void follow(Environment environment) {
        Binder binder = Binder.get(environment);
        String prefix = "resilience4j." + kind.prefix();
        Settings<C> next = new Settings<>(
                kind.read(binder),
                binder.bind(prefix + ".configs", TREE).orElseGet(Map::of),
                binder.bind(prefix + ".instances", TREE).orElseGet(Map::of));
        generations.whenLive(() -> {
            Settings<C> previous = applied;
            applied = next;
            if (previous != null) {
                apply(previous, next);
            }
        });
    }

    private void apply(Settings<C> previous, Settings<C> next) {
        boolean sharedChanged = !previous.sharedText.equals(next.sharedText);
        Map<String, C> live = sharedConfigsOf(kind.registry());
        Map<String, C> before = Map.copyOf(live);
        if (sharedChanged) {
            live.putAll(next.configs.shared());
            previous.configs.shared().keySet().stream()
                    .filter(name -> !next.configs.shared().containsKey(name))
                    .forEach(live::remove);
        }
        for (E instance : kind.instances()) {
            String name = kind.nameOf(instance);
            C declared = next.configs.instances().get(name);
            if (declared != null || previous.configs.instances().containsKey(name)) {
                if (sharedChanged || !Objects.equals(previous.instanceText.get(name), next.instanceText.get(name))) {
                    origins.put(name, "default");
                    kind.retune(instance, declared != null ? declared : sharedOrDefault(live, name));
                }
            } else if (sharedChanged) {
                // Made on demand from a shared configuration. One that was configured in code matches none.
                before.forEach((shared, config) -> {
                    if (config == kind.configOf(instance)) {
                        origins.put(name, shared);
                    }
                });
                String origin = origins.get(name);
                if (origin != null) {
                    kind.retune(instance, sharedOrDefault(live, live.containsKey(name) ? name : origin));
                }
            }
        }
        next.configs.instances().forEach(kind::add);
    }

    private C sharedOrDefault(Map<String, C> shared, String name) {
        return shared.getOrDefault(name, kind.registry().getDefaultConfig());
    }

    /** The registry has no method that replaces its default configuration. */
    @SuppressWarnings("unchecked")
    private static <C> Map<String, C> sharedConfigsOf(Registry<?, C> registry) {
        return (Map<String, C>) requireNonNull(new DirectFieldAccessor(registry).getPropertyValue("configurations"));
    }

    /** Configurations have no {@code equals}, so the properties behind them are compared. */
    private record Settings<C>(
            Kind.Configs<C> configs, Map<String, Object> sharedText, Map<String, Object> instanceText) {}
}
