package dev.rcu.spring.resilience;

import dev.rcu.spring.generation.Generations;
import io.github.resilience4j.bulkhead.BulkheadRegistry;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.github.resilience4j.common.CompositeCustomizer;
import io.github.resilience4j.common.CustomizerWithName;
import io.github.resilience4j.common.bulkhead.configuration.BulkheadConfigCustomizer;
import io.github.resilience4j.common.circuitbreaker.configuration.CircuitBreakerConfigCustomizer;
import io.github.resilience4j.common.ratelimiter.configuration.RateLimiterConfigCustomizer;
import io.github.resilience4j.common.retry.configuration.RetryConfigCustomizer;
import io.github.resilience4j.common.timelimiter.configuration.TimeLimiterConfigCustomizer;
import io.github.resilience4j.ratelimiter.RateLimiterRegistry;
import io.github.resilience4j.retry.RetryRegistry;
import io.github.resilience4j.timelimiter.TimeLimiterRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.env.Environment;

/** A retuner for each registry that Resilience4j has auto-configured. One that the application built is its own affair. */
public final class Retuners {

    private final ConfigurableListableBeanFactory beanFactory;
    private final List<Retuner<?, ?>> all = new ArrayList<>();

    public Retuners(ConfigurableListableBeanFactory beanFactory, Generations generations) {
        this.beanFactory = beanFactory;
        Stream.<Optional<Kind<?, ?>>>of(
                        find(CircuitBreakerRegistry.class)
                                .map(registry -> new CircuitBreakers(
                                        registry, customizers(CircuitBreakerConfigCustomizer.class))),
                        find(RetryRegistry.class)
                                .map(registry -> new Retries(registry, customizers(RetryConfigCustomizer.class))),
                        find(RateLimiterRegistry.class)
                                .map(registry ->
                                        new RateLimiters(registry, customizers(RateLimiterConfigCustomizer.class))),
                        find(BulkheadRegistry.class)
                                .map(registry -> new Bulkheads(registry, customizers(BulkheadConfigCustomizer.class))),
                        find(TimeLimiterRegistry.class)
                                .map(registry ->
                                        new TimeLimiters(registry, customizers(TimeLimiterConfigCustomizer.class))))
                .flatMap(Optional::stream)
                .forEach(kind -> all.add(new Retuner<>(kind, generations)));
    }

    private <R> Optional<R> find(Class<R> registryType) {
        return Stream.of(beanFactory.getBeanNamesForType(registryType, false, false))
                .filter(beanFactory::containsBeanDefinition)
                .filter(name -> String.valueOf(
                                beanFactory.getBeanDefinition(name).getFactoryBeanName())
                        .startsWith("io.github.resilience4j."))
                .findFirst()
                .map(name -> beanFactory.getBean(name, registryType));
    }

    private <T extends CustomizerWithName> CompositeCustomizer<T> customizers(Class<T> type) {
        return new CompositeCustomizer<>(
                beanFactory.getBeanProvider(type).orderedStream().toList());
    }

    public void follow(Environment environment) {
        all.forEach(retuner -> retuner.follow(environment));
    }
}
