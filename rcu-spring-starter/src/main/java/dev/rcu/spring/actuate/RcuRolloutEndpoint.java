package dev.rcu.spring.actuate;

import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.reload.Rollout;
import dev.rcu.spring.reload.Rollouts;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.InvalidEndpointRequestException;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.EndpointWebExtension;

/** {@code POST /actuator/rcurollout}: promotes a trial, or rolls back a trial or the last change. */
@Endpoint(id = "rcurollout")
public final class RcuRolloutEndpoint {

    private final Rollouts rollouts;

    public RcuRolloutEndpoint(Rollouts rollouts) {
        this.rollouts = rollouts;
    }

    @WriteOperation
    public Reply act(String action) {
        return switch (action) {
            case "promote" -> reply(rollouts.promote(), "no change is on trial");
            case "rollback" ->
                reply(rollouts.rollBack(), "no change is on trial, and none is live that has not been rolled back");
            default -> {
                String problem = "The action must be promote or rollback";
                throw new InvalidEndpointRequestException(problem, problem);
            }
        };
    }

    private Reply reply(ReloadResult result, String ifNothingToDo) {
        return new Reply(
                result.outcome() == ReloadResult.Outcome.APPLIED,
                result.outcome() == ReloadResult.Outcome.UNCHANGED ? ifNothingToDo : null,
                result.generation(),
                rollouts.last(),
                result.restartRequired(),
                result.errors(),
                result.warnings());
    }

    /** What has come of it. The message says why there was nothing to do. */
    public record Reply(
            boolean done,
            @Nullable String message,
            long generation,
            @Nullable Rollout rollout,
            List<String> restartRequired,
            List<ReloadResult.Problem> errors,
            List<ReloadResult.Problem> warnings)
            implements OperationResponseBody {}

    /** Gives a refusal its HTTP status. */
    @EndpointWebExtension(endpoint = RcuRolloutEndpoint.class)
    public static final class WebExtension {

        private final RcuRolloutEndpoint endpoint;

        public WebExtension(RcuRolloutEndpoint endpoint) {
            this.endpoint = endpoint;
        }

        @WriteOperation
        public WebEndpointResponse<Reply> act(String action) {
            Reply reply = endpoint.act(action);
            return new WebEndpointResponse<>(
                    reply, reply.done() ? 200 : reply.errors().isEmpty() ? 409 : 422);
        }
    }
}
