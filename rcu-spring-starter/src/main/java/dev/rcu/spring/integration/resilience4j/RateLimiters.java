package dev.rcu.spring.integration.resilience4j;

import io.github.resilience4j.common.CompositeCustomizer;
import io.github.resilience4j.common.ratelimiter.configuration.CommonRateLimiterConfigurationProperties;
import io.github.resilience4j.common.ratelimiter.configuration.RateLimiterConfigCustomizer;
import io.github.resilience4j.ratelimiter.RateLimiter;
import io.github.resilience4j.ratelimiter.RateLimiterConfig;
import io.github.resilience4j.ratelimiter.RateLimiterRegistry;
import java.util.Optional;
import java.util.Set;
import org.springframework.boot.context.properties.bind.Binder;

record RateLimiters(RateLimiterRegistry registry, CompositeCustomizer<RateLimiterConfigCustomizer> customizers)
        implements Kind<RateLimiter, RateLimiterConfig> {

    static Optional<RateLimiters> in(Registries registries) {
        return registries
                .find(RateLimiterRegistry.class)
                .map(registry -> new RateLimiters(registry, registries.customizers(RateLimiterConfigCustomizer.class)));
    }

    @Override
    public Set<RateLimiter> instances() {
        return registry.getAllRateLimiters();
    }

    @Override
    public String nameOf(RateLimiter instance) {
        return instance.getName();
    }

    @Override
    public RateLimiterConfig configOf(RateLimiter instance) {
        return instance.getRateLimiterConfig();
    }

    @Override
    public Tunings<RateLimiterConfig> read(Binder binder) {
        var properties =
                binder.bindOrCreate(Part.RATE_LIMITER.prefix(), CommonRateLimiterConfigurationProperties.class);
        return Tunings.of(
                properties.getConfigs(),
                properties.getInstances(),
                new Tuning<>(RateLimiterConfig.ofDefaults()),
                (name, each) -> new Tuning<>(properties.createRateLimiterConfig(each, customizers, name)));
    }

    @Override
    public void add(String name, RateLimiterConfig config) {
        registry.rateLimiter(name, config);
    }

    @Override
    public void retune(RateLimiter instance, RateLimiterConfig config) {
        RateLimiterConfig current = configOf(instance);
        // In place it keeps count of the permits that this period has used.
        if (current.getLimitRefreshPeriod().equals(config.getLimitRefreshPeriod())
                && current.isWritableStackTraceEnabled() == config.isWritableStackTraceEnabled()) {
            instance.changeLimitForPeriod(config.getLimitForPeriod());
            instance.changeTimeoutDuration(config.getTimeoutDuration());
        } else {
            registry.replace(instance.getName(), RateLimiter.of(instance.getName(), config, instance.getTags()));
        }
    }
}
