package dev.rcu.spring.reload;

import java.time.Duration;

/**
 * The bounds and the pace of reloads.
 *
 * @param timeout for reading, building and checking
 * @param maxDraining the most replaced generations, and builds that have timed out, that may be open at once
 * @param watchFiles whether saving a file reloads it
 * @param quietPeriod how long files must stay the same before they are applied
 * @param minInterval between automatic reloads
 * @param retryDelay before the first retry; it doubles from there
 * @param breakerPause between trials once retries have kept failing
 */
public record ReloadSettings(
        Duration timeout,
        int maxDraining,
        boolean watchFiles,
        Duration quietPeriod,
        Duration minInterval,
        Duration retryDelay,
        Duration breakerPause) {

    /** An empty file is valid configuration, and also how a slow save looks. */
    Duration emptyFilePeriod() {
        return quietPeriod.multipliedBy(5);
    }
}
