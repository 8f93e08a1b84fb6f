package dev.rcu.spring.integration.jdbc;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.metrics.micrometer.MicrometerMetricsTrackerFactory;
import com.zaxxer.hikari.pool.HikariPool;
import dev.rcu.spring.build.Builder;
import dev.rcu.spring.build.Preparer;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.search.Search;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.core.Ordered;

/** Moves the {@code hikaricp.*} meters, which Boot attaches once, to each new pool under the same name. */
public final class HikariMeters implements Preparer, Ordered {

    private final Builder builder;
    private final ObjectProvider<MeterRegistry> registry;

    public HikariMeters(Builder builder, ObjectProvider<MeterRegistry> registry) {
        this.builder = builder;
        this.registry = registry;
    }

    @Override
    public void prepare(String beanName, Object previous, Object next) {
        for (Pools.Pair<HikariDataSource> pair : Pools.pairs(HikariDataSource.class, previous, next)) {
            HikariDataSource old = pair.previous();
            HikariDataSource pool = pair.next();
            // Unnamed, it would be numbered anew each time. Two MBeans of one name would clash, though.
            if (pool.getPoolName() == null
                    && !pool.isRegisterMbeans()
                    && !builder.generations().lives().isAnotherBean(pool)) {
                pool.setPoolName(old.getPoolName());
            }
            builder.whenLive(() -> move(old, pool));
        }
    }

    private void move(HikariDataSource old, HikariDataSource pool) {
        if (old.getMetricsTrackerFactory() instanceof MicrometerMetricsTrackerFactory trackers
                && pool.getMetricsTrackerFactory() == null
                && pool.getMetricRegistry() == null) {
            if (old.getHikariPoolMXBean() instanceof HikariPool running) {
                // Or closing the old pool would remove the new one's meters, which have the same names.
                running.setMetricsTrackerFactory(null);
                registry.ifAvailable(meters -> Search.in(meters)
                        .name(name -> name.startsWith("hikaricp."))
                        .tag("pool", old.getPoolName())
                        .meters()
                        .forEach(meters::remove));
            }
            pool.setMetricsTrackerFactory(trackers);
        }
    }

    @Override
    public int getOrder() {
        return 0;
    }
}
