package dev.rcu.spring.integration.cloud;

import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.actuate.ReloadDescriptor;
import java.time.Instant;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.EndpointWebExtension;
import org.springframework.cloud.endpoint.RefreshEndpoint;

/** Answers a rejected {@code POST /actuator/refresh} as {@code rcureload} does, and any other as Spring Cloud does. */
@EndpointWebExtension(endpoint = RefreshEndpoint.class)
public final class RefreshWebExtension {

    private final RcuContextRefresher refresher;

    public RefreshWebExtension(RcuContextRefresher refresher) {
        this.refresher = refresher;
    }

    @WriteOperation
    public WebEndpointResponse<Object> refresh() {
        RcuContextRefresher.Refresh refresh = refresher.refresh(true);
        if (refresh.result().outcome() != ReloadResult.Outcome.REJECTED) {
            return new WebEndpointResponse<>(refresh.keys());
        }
        ReloadDescriptor rejection = ReloadDescriptor.of(Instant.now(), refresh.result());
        return new WebEndpointResponse<>(rejection, rejection.httpStatus());
    }
}
