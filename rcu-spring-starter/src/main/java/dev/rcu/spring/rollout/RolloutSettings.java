package dev.rcu.spring.rollout;

import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * How a change is tried.
 *
 * @param steps rising percentages of requests; none if a change is published at once
 * @param minRequests how many the candidate must have answered before it is promoted
 * @param stickyCookie the cookie, and {@code stickyHeader} the header, whose value keeps a client on one side
 * @param isExcluded whether the requests to a path stay on the live generation, and count for nothing
 */
public record RolloutSettings(
        List<Integer> steps,
        Duration stepDuration,
        long minRequests,
        @Nullable String stickyCookie,
        @Nullable String stickyHeader,
        Predicate<String> isExcluded) {}
