package dev.rcu.spring.actuate;

import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.ReloadResult;
import java.time.Instant;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.lang.Nullable;

/** {@code POST /actuator/rcureload}: re-reads the sources. It takes no values, so a caller cannot inject any. */
@Endpoint(id = "rcureload")
public final class RcuReloadEndpoint {

    private final RcuConfig config;

    public RcuReloadEndpoint(RcuConfig config) {
        this.config = config;
    }

    @SuppressWarnings("deprecation") // Boot 3 knows only Spring's own @Nullable
    @WriteOperation
    public ReloadDescriptor reload(@Nullable Boolean dryRun) {
        ReloadResult result = Boolean.TRUE.equals(dryRun) ? config.check() : config.reload();
        return ReloadDescriptor.of(Instant.now(), result);
    }
}
