package dev.rcu.spring.integration.resilience4j;

import io.github.resilience4j.common.CompositeCustomizer;
import io.github.resilience4j.common.retry.configuration.CommonRetryConfigurationProperties;
import io.github.resilience4j.common.retry.configuration.CommonRetryConfigurationProperties.InstanceProperties;
import io.github.resilience4j.common.retry.configuration.RetryConfigCustomizer;
import io.github.resilience4j.retry.Retry;
import io.github.resilience4j.retry.RetryConfig;
import io.github.resilience4j.retry.RetryRegistry;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.springframework.boot.context.properties.bind.Binder;

record Retries(RetryRegistry registry, CompositeCustomizer<RetryConfigCustomizer> customizers)
        implements Kind<Retry, RetryConfig> {

    static Optional<Retries> in(Registries registries) {
        return registries
                .find(RetryRegistry.class)
                .map(registry -> new Retries(registry, registries.customizers(RetryConfigCustomizer.class)));
    }

    @Override
    public Set<Retry> instances() {
        return registry.getAllRetries();
    }

    @Override
    public String nameOf(Retry instance) {
        return instance.getName();
    }

    @Override
    public RetryConfig configOf(Retry instance) {
        return instance.getRetryConfig();
    }

    @Override
    public Tunings<RetryConfig> read(Binder binder) {
        var properties = binder.bindOrCreate(Part.RETRY.prefix(), CommonRetryConfigurationProperties.class);
        return Tunings.of(
                properties.getConfigs(),
                properties.getInstances(),
                new Tuning<>(RetryConfig.ofDefaults(), ingredientsOf(Lineage.empty())),
                (name, each) -> new Tuning<>(
                        properties.createRetryConfig(each, customizers, name),
                        ingredientsOf(Lineage.of(
                                name, each, properties.getConfigs(), InstanceProperties::getBaseConfig, false))));
    }

    private List<?> ingredientsOf(Lineage<InstanceProperties> lineage) {
        return List.of(
                lineage.nearestWith(InstanceProperties::getWaitDuration)
                        .map(level -> Arrays.asList(
                                level.getWaitDuration(),
                                level.getEnableExponentialBackoff(),
                                level.getExponentialBackoffMultiplier(),
                                level.getExponentialMaxWaitDuration(),
                                level.getEnableRandomizedWait(),
                                level.getRandomizedWaitFactor())),
                lineage.nearest(InstanceProperties::getRetryExceptions).map(Arrays::asList),
                lineage.nearest(InstanceProperties::getIgnoreExceptions).map(Arrays::asList),
                lineage.nearest(InstanceProperties::getRetryExceptionPredicate),
                lineage.customizedBy(customizers));
    }

    @Override
    public void add(String name, RetryConfig config) {
        registry.retry(name, config);
    }

    @Override
    public void retune(Retry instance, RetryConfig config) {
        registry.replace(instance.getName(), Retry.of(instance.getName(), config, instance.getTags()));
    }
}
