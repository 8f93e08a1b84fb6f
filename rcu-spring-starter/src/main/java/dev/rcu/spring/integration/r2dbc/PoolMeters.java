package dev.rcu.spring.integration.r2dbc;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.pool.PoolMetrics;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.Wrapped;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;

/** Replaces the {@code r2dbc.pool.*} gauges that Boot has tied to a protected bean's first pool. */
public final class PoolMeters implements SmartInitializingSingleton {

    private static final Map<String, ToIntFunction<PoolMetrics>> GAUGES = Map.of(
            "r2dbc.pool.acquired", PoolMetrics::acquiredSize,
            "r2dbc.pool.allocated", PoolMetrics::allocatedSize,
            "r2dbc.pool.idle", PoolMetrics::idleSize,
            "r2dbc.pool.pending", PoolMetrics::pendingAcquireSize,
            "r2dbc.pool.max.allocated", PoolMetrics::getMaxAllocatedSize,
            "r2dbc.pool.max.pending", PoolMetrics::getMaxPendingAcquireSize);

    private final Generations generations;
    private final ObjectProvider<MeterRegistry> registry;

    public PoolMeters(Generations generations, ObjectProvider<MeterRegistry> registry) {
        this.generations = generations;
        this.registry = registry;
    }

    @Override
    public void afterSingletonsInstantiated() {
        generations.beans().stream()
                .filter(bean -> ConnectionFactory.class.isAssignableFrom(bean.type()))
                .forEach(bean ->
                        registry.ifUnique(meters -> GAUGES.keySet().forEach(name -> replace(name, bean, meters))));
    }

    private void replace(String name, ProtectedBean bean, MeterRegistry meters) {
        for (Gauge first : meters.find(name).tag("name", bean.name()).gauges()) {
            meters.remove(first);
            Gauge.builder(
                            name,
                            () -> metricsOf(generations.views().newest().bean(bean.index))
                                    .map(requireNonNull(GAUGES.get(name))::applyAsInt)
                                    .orElse(0))
                    .tag("name", bean.name())
                    .description(first.getId().getDescription())
                    .baseUnit(first.getId().getBaseUnit())
                    .register(meters);
        }
    }

    private static Optional<PoolMetrics> metricsOf(Object factory) {
        if (factory instanceof ConnectionPool pool) {
            return pool.getMetrics();
        }
        return factory instanceof Wrapped<?> wrapper ? metricsOf(wrapper.unwrap()) : Optional.empty();
    }
}
