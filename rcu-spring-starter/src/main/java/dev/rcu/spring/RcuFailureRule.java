package dev.rcu.spring;

import java.time.Duration;

/**
 * Says which requests count as failures during a trial. Without such a bean, those with a status of 500 or more do. With
 * several, a request has failed if any says so.
 *
 * <pre>{@code
 * RcuFailureRule refusals() {
 *     return reply -> reply.status() >= 500 || reply.status() == 401;
 * }
 * }</pre>
 */
@FunctionalInterface
public interface RcuFailureRule {

    /** Runs on the request's thread once it has been answered, for both sides, so it must be quick. */
    boolean isFailure(Reply reply);

    /**
     * How a request has ended.
     *
     * @param path as the client sent it, without the query
     * @param status 500 if an exception has cut the response short
     */
    record Reply(String method, String path, int status, Duration duration) {}
}
