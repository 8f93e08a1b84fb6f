package dev.rcu.spring.integration.resilience4j;

import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.bulkhead.BulkheadConfig;
import io.github.resilience4j.bulkhead.BulkheadRegistry;
import io.github.resilience4j.common.CompositeCustomizer;
import io.github.resilience4j.common.bulkhead.configuration.BulkheadConfigCustomizer;
import io.github.resilience4j.common.bulkhead.configuration.CommonBulkheadConfigurationProperties;
import java.util.Optional;
import java.util.Set;
import org.springframework.boot.context.properties.bind.Binder;

record Bulkheads(BulkheadRegistry registry, CompositeCustomizer<BulkheadConfigCustomizer> customizers)
        implements Kind<Bulkhead, BulkheadConfig> {

    static Optional<Bulkheads> in(Registries registries) {
        return registries
                .find(BulkheadRegistry.class)
                .map(registry -> new Bulkheads(registry, registries.customizers(BulkheadConfigCustomizer.class)));
    }

    @Override
    public Set<Bulkhead> instances() {
        return registry.getAllBulkheads();
    }

    @Override
    public String nameOf(Bulkhead instance) {
        return instance.getName();
    }

    @Override
    public BulkheadConfig configOf(Bulkhead instance) {
        return instance.getBulkheadConfig();
    }

    @Override
    public Tunings<BulkheadConfig> read(Binder binder) {
        var properties = binder.bindOrCreate(Part.BULKHEAD.prefix(), CommonBulkheadConfigurationProperties.class);
        return Tunings.of(
                properties.getConfigs(),
                properties.getInstances(),
                new Tuning<>(BulkheadConfig.ofDefaults()),
                (name, each) -> new Tuning<>(properties.createBulkheadConfig(each, customizers, name)));
    }

    @Override
    public void add(String name, BulkheadConfig config) {
        registry.bulkhead(name, config);
    }

    @Override
    public void retune(Bulkhead instance, BulkheadConfig config) {
        // In place it keeps count of the calls under way, but shrinking it would wait for them.
        if (config.getMaxConcurrentCalls() >= configOf(instance).getMaxConcurrentCalls()) {
            instance.changeConfig(config);
        } else {
            registry.replace(instance.getName(), Bulkhead.of(instance.getName(), config, instance.getTags()));
        }
    }
}
