package dev.rcu.spring.integration.resilience4j;

import io.github.resilience4j.common.CompositeCustomizer;
import io.github.resilience4j.common.timelimiter.configuration.CommonTimeLimiterConfigurationProperties;
import io.github.resilience4j.common.timelimiter.configuration.TimeLimiterConfigCustomizer;
import io.github.resilience4j.timelimiter.TimeLimiter;
import io.github.resilience4j.timelimiter.TimeLimiterConfig;
import io.github.resilience4j.timelimiter.TimeLimiterRegistry;
import java.util.Optional;
import java.util.Set;
import org.springframework.boot.context.properties.bind.Binder;

record TimeLimiters(TimeLimiterRegistry registry, CompositeCustomizer<TimeLimiterConfigCustomizer> customizers)
        implements Kind<TimeLimiter, TimeLimiterConfig> {

    static Optional<TimeLimiters> in(Registries registries) {
        return registries
                .find(TimeLimiterRegistry.class)
                .map(registry -> new TimeLimiters(registry, registries.customizers(TimeLimiterConfigCustomizer.class)));
    }

    @Override
    public Set<TimeLimiter> instances() {
        return registry.getAllTimeLimiters();
    }

    @Override
    public String nameOf(TimeLimiter instance) {
        return instance.getName();
    }

    @Override
    public TimeLimiterConfig configOf(TimeLimiter instance) {
        return instance.getTimeLimiterConfig();
    }

    @Override
    public Tunings<TimeLimiterConfig> read(Binder binder) {
        var properties =
                binder.bindOrCreate(Part.TIME_LIMITER.prefix(), CommonTimeLimiterConfigurationProperties.class);
        return Tunings.of(
                properties.getConfigs(),
                properties.getInstances(),
                new Tuning<>(TimeLimiterConfig.ofDefaults()),
                (name, each) -> new Tuning<>(properties.createTimeLimiterConfig(name, each, customizers)));
    }

    @Override
    public void add(String name, TimeLimiterConfig config) {
        registry.timeLimiter(name, config);
    }

    @Override
    public void retune(TimeLimiter instance, TimeLimiterConfig config) {
        registry.replace(instance.getName(), TimeLimiter.of(instance.getName(), config, instance.getTags()));
    }
}
