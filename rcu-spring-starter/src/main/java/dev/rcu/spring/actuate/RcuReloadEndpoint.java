package dev.rcu.spring.actuate;

import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.ReloadResult;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;

/** {@code POST /actuator/rcureload}: re-reads the sources. It takes no values, so a caller cannot inject any. */
@Endpoint(id = "rcureload")
public final class RcuReloadEndpoint {

    private final RcuConfig config;

    public RcuReloadEndpoint(RcuConfig config) {
        this.config = config;
    }

    @WriteOperation
    public ReloadDescriptor reload(@Nullable Boolean dryRun) {
        ReloadResult result = Boolean.TRUE.equals(dryRun) ? config.check() : config.reload();
        return ReloadDescriptor.of(Instant.now(), result);
    }
}
