package dev.rcu.spring.integration.resilience4j;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.build.Builder;
import dev.rcu.spring.integration.resilience4j.Kind.Tunings;
import io.github.resilience4j.core.Registry;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/**
 * Keeps one of the application's Resilience4j registries in line with its properties. The registry stays the same object,
 * with its meters and health, and an instance whose effective configuration did not change is not touched.
 */
final class Retuner<E, C> {

    private final Kind<E, C> kind;
    private final Builder builder;

    /** The shared configuration behind each undeclared instance. After a change in place it no longer shows. */
    private final Map<String, String> origins = new ConcurrentHashMap<>();

    private volatile @Nullable Tunings<C> applied;

    Retuner(Kind<E, C> kind, Builder builder) {
        this.kind = kind;
        this.builder = builder;
    }

    /** Call this while building a protected bean: bad settings then reject the reload, and good ones wait for it. */
    void follow(Environment environment) {
        Tunings<C> next = kind.read(Binder.get(environment));
        builder.whenLive(() -> {
            Tunings<C> previous = applied;
            applied = next;
            if (previous != null) {
                Map<String, C> replaced = share(previous.shared(), next.shared());
                kind.instances().forEach(instance -> retune(instance, replaced, previous, next));
                next.instances().forEach((name, tuning) -> kind.add(name, tuning.config()));
            }
        });
    }

    /** Updates the registry's shared configurations, and returns what they were. */
    private Map<String, C> share(Map<String, Tuning<C>> previous, Map<String, Tuning<C>> next) {
        Map<String, C> live = sharedConfigsOf(kind.registry());
        Map<String, C> before = Map.copyOf(live);
        next.forEach((name, tuning) -> {
            if (!tuning.behavesLike(previous.get(name))) {
                live.put(name, tuning.config());
            }
        });
        previous.keySet().stream().filter(name -> !next.containsKey(name)).forEach(live::remove);
        return before;
    }

    private void retune(E instance, Map<String, C> replaced, Tunings<C> previous, Tunings<C> next) {
        String name = kind.nameOf(instance);
        String origin = previous.instances().containsKey(name) ? Kind.DEFAULT : originOf(instance, replaced);
        Tuning<C> from = previous.instances()
                .getOrDefault(name, origin == null ? null : previous.shared().get(origin));
        Tuning<C> to = next.instances().get(name);
        if (to == null) {
            if (origin == null || from == null) {
                // Configured in code, directly or through a shared configuration.
                return;
            }
            String shared = next.sharedFor(name, origin);
            origins.put(name, shared);
            to = requireNonNull(next.shared().get(shared));
        }
        if (!to.behavesLike(from)) {
            kind.retune(instance, to.config());
        }
    }

    /** The name of the shared configuration from which an instance was made on demand. */
    private @Nullable String originOf(E instance, Map<String, C> shared) {
        return shared.entrySet().stream()
                .filter(entry -> entry.getValue() == kind.configOf(instance))
                .map(Map.Entry::getKey)
                .findAny()
                .orElse(origins.get(kind.nameOf(instance)));
    }

    /** The registry has no method that replaces its default configuration. */
    @SuppressWarnings("unchecked")
    private static <C> Map<String, C> sharedConfigsOf(Registry<?, C> registry) {
        return (Map<String, C>) requireNonNull(new DirectFieldAccessor(registry).getPropertyValue("configurations"));
    }
}
