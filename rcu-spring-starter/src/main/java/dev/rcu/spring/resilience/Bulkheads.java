package dev.rcu.spring.resilience;

import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.bulkhead.BulkheadConfig;
import io.github.resilience4j.bulkhead.BulkheadRegistry;
import io.github.resilience4j.common.CompositeCustomizer;
import io.github.resilience4j.common.bulkhead.configuration.BulkheadConfigCustomizer;
import io.github.resilience4j.common.bulkhead.configuration.CommonBulkheadConfigurationProperties;
import java.util.Set;
import org.springframework.boot.context.properties.bind.Binder;

record Bulkheads(BulkheadRegistry registry, CompositeCustomizer<BulkheadConfigCustomizer> customizers)
        implements Kind<Bulkhead, BulkheadConfig> {

    @Override
    public String prefix() {
        return "bulkhead";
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
    public Configs<BulkheadConfig> read(Binder binder) {
        var properties = binder.bindOrCreate("resilience4j." + prefix(), CommonBulkheadConfigurationProperties.class);
        return Configs.of(
                properties.getConfigs(),
                properties.getInstances(),
                BulkheadConfig.ofDefaults(),
                (name, each) -> properties.createBulkheadConfig(each, customizers, name));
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
