package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.reload.ReloadSettings;
import dev.rcu.spring.source.Limits;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.core.env.Environment;
import org.springframework.util.Assert;
import org.springframework.util.unit.DataSize;

/**
 * The {@code rcu.*} properties. They are bound before any bean exists, so this is no bean itself: the annotation is for
 * the metadata, whose descriptions are the parameters' here.
 *
 * @param enabled Whether beans are protected. If not, they are ordinary singletons, and reloads are rejected.
 * @param protect Names of beans to protect that the application does not declare, such as dataSource.
 */
@ConfigurationProperties("rcu")
record RcuProperties(
        @DefaultValue("true") boolean enabled,
        @DefaultValue List<String> protect,
        @DefaultValue Source source,
        @DefaultValue Stall stall,
        @DefaultValue Shutdown shutdown,
        @DefaultValue Reloading reload,
        @DefaultValue Rollout rollout,
        @DefaultValue Watch watch,
        @DefaultValue Poll poll,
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
                watch.breakerPause,
                poll.interval,
                poll.jitter);
    }

    Limits sourceLimits() {
        return new Limits(limits.size.toBytes(), limits.depth, limits.keys);
    }

    private static void requirePositive(Duration duration, String key) {
        Assert.isTrue(duration.compareTo(Duration.ofMillis(1)) >= 0, () -> key + " must be at least 1ms");
    }

    /**
     * What the configuration says of itself.
     *
     * @param version Label for the configuration, shown by Actuator. Defaults to the Config Server's commit.
     */
    record Source(@Nullable String version) {}

    /**
     * The stall detector's settings, which follow reloads.
     *
     * @param timeout How long a grace period, executor or callback may wait before it is reported.
     * @param suppress Whether stuck readers and callbacks go unreported.
     */
    record Stall(
            @DefaultValue("21s") Duration timeout,
            @DefaultValue("false") boolean suppress) {

        Stall {
            requirePositive(timeout, "rcu.stall.timeout");
        }
    }

    /**
     * Shutting down.
     *
     * @param timeout How long shutdown waits for readers and callbacks.
     */
    record Shutdown(@DefaultValue("10s") Duration timeout) {

        Shutdown {
            requirePositive(timeout, "rcu.shutdown.timeout");
        }
    }

    /**
     * Every reload.
     *
     * @param timeout Time allowed for reading, building and checking.
     * @param maxDraining Replaced generations and timed-out builds that may be open at once.
     * @param checkDataSources Whether a new DataSource must connect before it goes live.
     */
    record Reloading(
            @DefaultValue("30s") Duration timeout,
            @DefaultValue("64") int maxDraining,
            @DefaultValue("true") boolean checkDataSources) {

        Reloading {
            requirePositive(timeout, "rcu.reload.timeout");
            Assert.isTrue(maxDraining > 0, "rcu.reload.max-draining must be positive");
        }
    }

    /**
     * Trying a change on a share of the requests. A change is tried by the settings that it has itself.
     *
     * @param steps Rising percentages of requests, such as 5,25,50. Without any, a reload publishes at once.
     * @param stepDuration How long each step lasts.
     * @param minRequests Requests that the candidate must have answered before it is promoted.
     * @param stickyCookie Cookie whose value keeps a client on one side.
     * @param stickyHeader Header whose value keeps a client on one side. It takes precedence over the cookie.
     * @param excludedPaths Ant patterns of paths that stay on the live generation and are not judged, as Actuator's do.
     */
    record Rollout(
            @DefaultValue List<Integer> steps,
            @DefaultValue("1m") Duration stepDuration,
            @DefaultValue("0") long minRequests,
            @Nullable String stickyCookie,
            @Nullable String stickyHeader,
            @DefaultValue List<String> excludedPaths) {

        Rollout {
            int before = 0;
            for (Integer step : steps) {
                Assert.isTrue(
                        step != null && step > before && step <= 100,
                        "rcu.rollout.steps must be rising percentages, from 1 to 100");
                before = step;
            }
            requirePositive(stepDuration, "rcu.rollout.step-duration");
            Assert.isTrue(minRequests >= 0, "rcu.rollout.min-requests must not be negative");
        }
    }

    /**
     * Automatic reloads.
     *
     * @param enabled Whether saving a file reloads it.
     * @param quietPeriod How long files must stay the same before they are applied.
     * @param minInterval Least time between automatic reloads.
     * @param retryDelay Delay before the first retry. It doubles from there.
     * @param breakerPause Time between attempts after six failures in a row.
     */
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

    /**
     * Asking the sources that cannot announce a change.
     *
     * @param interval Time between reloads that read every source again. Zero for none.
     * @param jitter Share of the interval by which each one is longer or shorter, at random.
     */
    record Poll(
            @DefaultValue("0s") Duration interval,
            @DefaultValue("0.2") double jitter) {

        Poll {
            Assert.isTrue(!interval.isNegative(), "rcu.poll.interval must not be negative");
            Assert.isTrue(jitter >= 0 && jitter <= 1, "rcu.poll.jitter must be from 0 to 1");
        }
    }

    /**
     * What a reload refuses to read.
     *
     * @param size Most bytes in all configuration files together.
     * @param depth Deepest nesting of a key, up to 50.
     * @param keys Most keys in all configuration files together, with YAML aliases expanded.
     */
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
