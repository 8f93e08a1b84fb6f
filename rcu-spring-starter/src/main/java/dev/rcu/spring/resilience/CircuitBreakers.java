package dev.rcu.spring.resilience;

import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.github.resilience4j.common.CompositeCustomizer;
import io.github.resilience4j.common.circuitbreaker.configuration.CircuitBreakerConfigCustomizer;
import io.github.resilience4j.common.circuitbreaker.configuration.CommonCircuitBreakerConfigurationProperties;
import java.util.Set;
import org.springframework.boot.context.properties.bind.Binder;

record CircuitBreakers(CircuitBreakerRegistry registry, CompositeCustomizer<CircuitBreakerConfigCustomizer> customizers)
        implements Kind<CircuitBreaker, CircuitBreakerConfig> {

    @Override
    public String prefix() {
        return "circuitbreaker";
    }

    @Override
    public Set<CircuitBreaker> instances() {
        return registry.getAllCircuitBreakers();
    }

    @Override
    public String nameOf(CircuitBreaker instance) {
        return instance.getName();
    }

    @Override
    public CircuitBreakerConfig configOf(CircuitBreaker instance) {
        return instance.getCircuitBreakerConfig();
    }

    @Override
    public Configs<CircuitBreakerConfig> read(Binder binder) {
        var properties =
                binder.bindOrCreate("resilience4j." + prefix(), CommonCircuitBreakerConfigurationProperties.class);
        return Configs.of(
                properties.getConfigs(),
                properties.getInstances(),
                CircuitBreakerConfig.ofDefaults(),
                (name, each) -> properties.createCircuitBreakerConfig(name, each, customizers));
    }

    @Override
    public void add(String name, CircuitBreakerConfig config) {
        registry.circuitBreaker(name, config);
    }

    @Override
    public void retune(CircuitBreaker instance, CircuitBreakerConfig config) {
        CircuitBreaker next = CircuitBreaker.of(instance.getName(), config, instance.getTags());
        copyState(instance, next);
        registry.replace(instance.getName(), next);
        // It may have opened in between.
        copyState(instance, next);
    }

    /** The window of past calls starts afresh, and an open breaker's wait starts again at its new length. */
    private static void copyState(CircuitBreaker from, CircuitBreaker to) {
        CircuitBreaker.State state = from.getState();
        if (to.getState() != CircuitBreaker.State.CLOSED) {
            return;
        }
        switch (state) {
            case OPEN -> to.transitionToOpenState();
            case HALF_OPEN -> {
                to.transitionToOpenState();
                to.transitionToHalfOpenState();
            }
            case FORCED_OPEN -> to.transitionToForcedOpenState();
            case DISABLED -> to.transitionToDisabledState();
            case METRICS_ONLY -> to.transitionToMetricsOnlyState();
            case CLOSED -> {}
        }
    }
}
