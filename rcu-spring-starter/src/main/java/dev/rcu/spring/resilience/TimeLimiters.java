package dev.rcu.spring.resilience;

import io.github.resilience4j.common.CompositeCustomizer;
import io.github.resilience4j.common.timelimiter.configuration.CommonTimeLimiterConfigurationProperties;
import io.github.resilience4j.common.timelimiter.configuration.TimeLimiterConfigCustomizer;
import io.github.resilience4j.timelimiter.TimeLimiter;
import io.github.resilience4j.timelimiter.TimeLimiterConfig;
import io.github.resilience4j.timelimiter.TimeLimiterRegistry;
import java.util.Set;
import org.springframework.boot.context.properties.bind.Binder;

record TimeLimiters(TimeLimiterRegistry registry, CompositeCustomizer<TimeLimiterConfigCustomizer> customizers)
        implements Kind<TimeLimiter, TimeLimiterConfig> {

    @Override
    public String prefix() {
        return "timelimiter";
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
    public Configs<TimeLimiterConfig> read(Binder binder) {
        var properties =
                binder.bindOrCreate("resilience4j." + prefix(), CommonTimeLimiterConfigurationProperties.class);
        return Configs.of(
                properties.getConfigs(),
                properties.getInstances(),
                TimeLimiterConfig.ofDefaults(),
                (name, each) -> properties.createTimeLimiterConfig(name, each, customizers));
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
