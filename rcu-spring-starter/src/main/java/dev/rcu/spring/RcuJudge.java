package dev.rcu.spring;

import java.util.List;
import java.util.Optional;

/**
 * A further judge of trials, beside the one that compares failures and latency. Each such bean is asked about once a
 * second, and once more before a promotion. One that throws, or takes longer than {@code rcu.reload.timeout}, objects.
 */
@FunctionalInterface
public interface RcuJudge {

    /** Why the change must be rolled back, if it must. The text is logged and shown, so put no secret in it. */
    Optional<String> objection(Trial trial);

    /**
     * A trial so far.
     *
     * @param generation the candidate's, which {@link RcuConfig#generation()} gives to the requests on it
     * @param share the percentage of new requests that the candidate gets
     */
    record Trial(long generation, List<String> changedKeys, int share, Side live, Side candidate) {}

    /** The requests that have ended on one side since the trial began. */
    record Side(long requests, long failures) {}
}
