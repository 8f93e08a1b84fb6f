package dev.rcu.spring.integration.jdbc;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.HikariPoolMXBean;
import dev.rcu.spring.build.Preparer;
import java.util.concurrent.TimeUnit;
import org.springframework.core.Ordered;

/** Holds a new pool back until it has the connections that its predecessor needs now, or requests would queue for them. */
public final class HikariWarmUp implements Preparer, Ordered {

    /** A pool that fills more slowly than this goes live as it is. */
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(2);

    private static final long POLL_MILLIS = 5;

    @Override
    public void prepare(String beanName, Object previous, Object next) throws InterruptedException {
        long start = System.nanoTime();
        for (Pools.Pair<HikariDataSource> pair : Pools.pairs(HikariDataSource.class, previous, next)) {
            await(pair.previous(), pair.next(), start);
        }
    }

    private static void await(HikariDataSource old, HikariDataSource pool, long start) throws InterruptedException {
        if (old.getHikariPoolMXBean() != null && pool.getHikariPoolMXBean() != null) {
            HikariPoolMXBean busy = old.getHikariPoolMXBean();
            // A pool fills itself only up to its minimum.
            int wanted =
                    Math.min(pool.getMinimumIdle(), busy.getActiveConnections() + busy.getThreadsAwaitingConnection());
            while (pool.getHikariPoolMXBean().getTotalConnections() < wanted
                    && System.nanoTime() - start < PATIENCE_NANOS) {
                Thread.sleep(POLL_MILLIS);
            }
        }
    }

    /** After {@link ConnectionCheck}, which starts the pool. */
    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }
}
