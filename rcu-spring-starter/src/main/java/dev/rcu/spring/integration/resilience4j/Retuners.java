package dev.rcu.spring.integration.resilience4j;

import dev.rcu.spring.build.Builder;
import java.util.List;
import java.util.Optional;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.env.Environment;

/** A retuner for each registry that Resilience4j has auto-configured. */
public final class Retuners {

    private final List<Retuner<?, ?>> all;

    public Retuners(ConfigurableListableBeanFactory beanFactory, Builder builder) {
        Registries registries = new Registries(beanFactory);
        all = Part.present()
                .flatMap(part -> kindOf(part, registries).stream())
                .<Retuner<?, ?>>map(kind -> new Retuner<>(kind, builder))
                .toList();
    }

    private static Optional<? extends Kind<?, ?>> kindOf(Part part, Registries registries) {
        return switch (part) {
            case CIRCUIT_BREAKER -> CircuitBreakers.in(registries);
            case RETRY -> Retries.in(registries);
            case RATE_LIMITER -> RateLimiters.in(registries);
            case BULKHEAD -> Bulkheads.in(registries);
            case TIME_LIMITER -> TimeLimiters.in(registries);
        };
    }

    public void follow(Environment environment) {
        all.forEach(retuner -> retuner.follow(environment));
    }
}
