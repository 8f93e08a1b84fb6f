package dev.rcu.spring.resilience;

import io.github.resilience4j.common.CompositeCustomizer;
import io.github.resilience4j.common.retry.configuration.CommonRetryConfigurationProperties;
import io.github.resilience4j.common.retry.configuration.RetryConfigCustomizer;
import io.github.resilience4j.retry.Retry;
import io.github.resilience4j.retry.RetryConfig;
import io.github.resilience4j.retry.RetryRegistry;
import java.util.Set;
import org.springframework.boot.context.properties.bind.Binder;

record Retries(RetryRegistry registry, CompositeCustomizer<RetryConfigCustomizer> customizers)
        implements Kind<Retry, RetryConfig> {

    @Override
    public String prefix() {
        return "retry";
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
    public Configs<RetryConfig> read(Binder binder) {
        var properties = binder.bindOrCreate("resilience4j." + prefix(), CommonRetryConfigurationProperties.class);
        return Configs.of(
                properties.getConfigs(),
                properties.getInstances(),
                RetryConfig.ofDefaults(),
                (name, each) -> properties.createRetryConfig(each, customizers, name));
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
