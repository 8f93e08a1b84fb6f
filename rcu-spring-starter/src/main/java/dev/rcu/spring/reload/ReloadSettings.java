package dev.rcu.spring.reload;

import java.time.Duration;
import java.util.random.RandomGenerator;

/**
 * The bounds and the pace of reloads.
 *
 * @param timeout for reading, building and checking
 * @param maxDraining the most replaced generations, and builds that have timed out, that may be open at once
 * @param watchFiles whether saving a file reloads it
 * @param quietPeriod how long files must stay the same before they are applied
 * @param minInterval between automatic reloads
 * @param retryDelay before the first retry; it doubles from there
 * @param breakerPause between attempts once retries have kept failing
 * @param pollInterval between reloads that ask the remote sources; zero for none
 * @param pollJitter the share of that interval by which each one is longer or shorter, at random
 */
public record ReloadSettings(
        Duration timeout,
        int maxDraining,
        boolean watchFiles,
        Duration quietPeriod,
        Duration minInterval,
        Duration retryDelay,
        Duration breakerPause,
        Duration pollInterval,
        double pollJitter) {

    boolean polls() {
        return !pollInterval.isZero();
    }

    /** So that a fleet that started together does not ask together. */
    Duration nextPoll(RandomGenerator random) {
        return Duration.ofMillis(Math.round(pollInterval.toMillis() * (1 + pollJitter * random.nextDouble(-1, 1))));
    }

    /** An empty or missing file is valid configuration, and also how a slow save looks. */
    Duration emptyFilePeriod() {
        return quietPeriod.multipliedBy(5);
    }
}
