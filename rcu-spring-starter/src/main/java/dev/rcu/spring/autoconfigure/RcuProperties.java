package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.reload.ReloadSettings;
import dev.rcu.spring.source.Limits;
import java.time.Duration;
import java.util.List;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.core.env.Environment;
import org.springframework.util.Assert;
import org.springframework.util.unit.DataSize;

/**
 * The {@code rcu.*} properties. They are bound before any bean exists, so this is no bean itself.
 *
 * @param protect the names of beans to protect that the application does not declare
 */
record RcuProperties(
        @DefaultValue("true") boolean enabled,
        @DefaultValue List<String> protect,
        @DefaultValue Stall stall,
        @DefaultValue Shutdown shutdown,
        @DefaultValue Reloading reload,
        @DefaultValue Watch watch,
        @DefaultValue Bounds limits) {

    /** SnakeYAML's own limit, which Boot keeps. */
    private static final int MAX_DEPTH = 50;

    static RcuProperties from(Environment environment) {
        return Binder.get(environment).bindOrCreate("rcu", RcuProperties.class);
    }

    ReloadSettings reloadSettings() {
        return new ReloadSettings(
                reload.timeout,
                reload.maxDraining,
                watch.enabled,
                watch.quietPeriod,
                watch.minInterval,
                watch.retryDelay,
                watch.breakerPause);
    }

    Limits sourceLimits() {
        return new Limits(limits.size.toBytes(), limits.depth, limits.keys);
    }

    private static void requirePositive(Duration duration, String key) {
        Assert.isTrue(duration.compareTo(Duration.ofMillis(1)) >= 0, () -> key + " must be at least 1ms");
    }

    record Stall(@DefaultValue("21s") Duration timeout) {
        Stall {
            requirePositive(timeout, "rcu.stall.timeout");
        }
    }

    record Shutdown(@DefaultValue("10s") Duration timeout) {
        Shutdown {
            requirePositive(timeout, "rcu.shutdown.timeout");
        }
    }

    record Reloading(
            @DefaultValue("30s") Duration timeout,
            @DefaultValue("64") int maxDraining) {
        Reloading {
            requirePositive(timeout, "rcu.reload.timeout");
            Assert.isTrue(maxDraining > 0, "rcu.reload.max-draining must be positive");
        }
    }

    record Watch(
            @DefaultValue("true") boolean enabled,
            @DefaultValue("500ms") Duration quietPeriod,
            @DefaultValue("1s") Duration minInterval,
            @DefaultValue("500ms") Duration retryDelay,
            @DefaultValue("30s") Duration breakerPause) {
        Watch {
            requirePositive(quietPeriod, "rcu.watch.quiet-period");
            requirePositive(minInterval, "rcu.watch.min-interval");
            requirePositive(retryDelay, "rcu.watch.retry-delay");
            requirePositive(breakerPause, "rcu.watch.breaker-pause");
        }
    }

    record Bounds(
            @DefaultValue("8MB") DataSize size,
            @DefaultValue("40") int depth,
            @DefaultValue("150000") int keys) {
        Bounds {
            Assert.isTrue(
                    size.toBytes() > 0 && size.toGigabytes() < 2, "rcu.limits.size must be positive, and under 2GB");
            Assert.isTrue(depth > 0 && depth <= MAX_DEPTH, "rcu.limits.depth must be from 1 to " + MAX_DEPTH);
            Assert.isTrue(keys > 0, "rcu.limits.keys must be positive");
        }
    }
}
