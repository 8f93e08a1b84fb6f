package dev.rcu.spring.integration.resilience4j;

import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.github.resilience4j.common.CompositeCustomizer;
import io.github.resilience4j.common.circuitbreaker.configuration.CircuitBreakerConfigCustomizer;
import io.github.resilience4j.common.circuitbreaker.configuration.CommonCircuitBreakerConfigurationProperties;
import io.github.resilience4j.common.circuitbreaker.configuration.CommonCircuitBreakerConfigurationProperties.InstanceProperties;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.springframework.boot.context.properties.bind.Binder;

record CircuitBreakers(CircuitBreakerRegistry registry, CompositeCustomizer<CircuitBreakerConfigCustomizer> customizers)
        implements Kind<CircuitBreaker, CircuitBreakerConfig> {

    private static final boolean INHERITS_BY_NAME = inheritsByName();

    static Optional<CircuitBreakers> in(Registries registries) {
        return registries
                .find(CircuitBreakerRegistry.class)
                .map(registry ->
                        new CircuitBreakers(registry, registries.customizers(CircuitBreakerConfigCustomizer.class)));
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
    public Tunings<CircuitBreakerConfig> read(Binder binder) {
        var properties =
                binder.bindOrCreate(Part.CIRCUIT_BREAKER.prefix(), CommonCircuitBreakerConfigurationProperties.class);
        return Tunings.of(
                properties.getConfigs(),
                properties.getInstances(),
                new Tuning<>(CircuitBreakerConfig.ofDefaults(), ingredientsOf(Lineage.empty())),
                (name, each) -> new Tuning<>(
                        properties.createCircuitBreakerConfig(name, each, customizers),
                        ingredientsOf(Lineage.of(
                                name,
                                each,
                                properties.getConfigs(),
                                InstanceProperties::getBaseConfig,
                                INHERITS_BY_NAME))));
    }

    private List<?> ingredientsOf(Lineage<InstanceProperties> lineage) {
        return List.of(
                lineage.nearestWith(InstanceProperties::getWaitDurationInOpenState)
                        .map(level -> Arrays.asList(
                                level.getWaitDurationInOpenState(),
                                level.getEnableExponentialBackoff(),
                                level.getExponentialBackoffMultiplier(),
                                level.getExponentialMaxWaitDurationInOpenState(),
                                level.getEnableRandomizedWait(),
                                level.getRandomizedWaitFactor())),
                // A list of exceptions discards the predicate that it inherits.
                lineage.nearest(InstanceProperties::getRecordExceptions).map(Arrays::asList),
                lineage.upTo(InstanceProperties::getRecordExceptions)
                        .nearest(InstanceProperties::getRecordFailurePredicate),
                lineage.nearest(InstanceProperties::getIgnoreExceptions).map(Arrays::asList),
                lineage.upTo(InstanceProperties::getIgnoreExceptions)
                        .nearest(InstanceProperties::getIgnoreExceptionPredicate),
                lineage.customizedBy(customizers));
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

    /** Whether a breaker takes its settings from a shared configuration of its own name, as in 2.4 but not in 2.2. */
    private static boolean inheritsByName() {
        var properties = new CommonCircuitBreakerConfigurationProperties();
        properties.getConfigs().put("probe", new InstanceProperties().setSlidingWindowSize(1));
        return properties
                        .createCircuitBreakerConfig(
                                "probe", new InstanceProperties(), new CompositeCustomizer<>(List.of()))
                        .getSlidingWindowSize()
                == 1;
    }
}
