package dev.rcu.spring.actuate;

import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;

/** The {@code rcu} health component on Boot 4. */
public record RcuHealthIndicator(RcuHealth source) implements HealthIndicator {

    @Override
    public Health health() {
        RcuHealth.State state = source.state();
        return Health.status(state.status()).withDetails(state.details()).build();
    }
}
