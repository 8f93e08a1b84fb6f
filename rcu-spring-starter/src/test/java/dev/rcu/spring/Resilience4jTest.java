package dev.rcu.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.resilience4j.bulkhead.BulkheadRegistry;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.github.resilience4j.ratelimiter.RateLimiterRegistry;
import io.github.resilience4j.retry.RetryRegistry;
import io.github.resilience4j.timelimiter.TimeLimiterRegistry;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.cloud.context.refresh.ContextRefresher;

class Resilience4jTest extends AppTest {

    private static String config(int n) {
        return """
                resilience4j:
                  circuitbreaker:
                    configs.default.failure-rate-threshold: %1$d0
                    instances.pay.sliding-window-size: %1$d
                  retry.instances.pay.max-attempts: %1$d
                  ratelimiter.instances.pay.limit-for-period: %1$d
                  bulkhead.instances.pay.max-concurrent-calls: %1$d
                  timelimiter.instances.pay.timeout-duration: %1$ds
                """.formatted(n);
    }

    private CircuitBreaker breaker(String name) {
        return app.bean(CircuitBreakerRegistry.class).circuitBreaker(name);
    }

    private List<Number> settings() {
        return List.of(
                breaker("pay").getCircuitBreakerConfig().getSlidingWindowSize(),
                (int) breaker("on-demand").getCircuitBreakerConfig().getFailureRateThreshold() / 10,
                app.bean(RetryRegistry.class).retry("pay").getRetryConfig().getMaxAttempts(),
                app.bean(RateLimiterRegistry.class)
                        .rateLimiter("pay")
                        .getRateLimiterConfig()
                        .getLimitForPeriod(),
                app.bean(BulkheadRegistry.class).bulkhead("pay").getMetrics().getAvailableConcurrentCalls(),
                (int) app.bean(TimeLimiterRegistry.class)
                        .timeLimiter("pay")
                        .getTimeLimiterConfig()
                        .getTimeoutDuration()
                        .toSeconds());
    }

    @Test
    void allFiveKindsFollowAReloadButNotADryRunOrABadValue() {
        app.everything().yaml(config(3)).start();
        assertThat(settings()).containsOnly(3);

        for (int n : List.of(5, 2)) {
            assertThat(app.apply(config(n)).restartRequired()).isEmpty();
            assertThat(settings()).containsOnly(n);
        }
        app.yaml(config(7)).config().check();
        assertThat(app.reload(config(11)).toString()).contains("rejected", "failure-rate-threshold");
        assertThat(settings()).containsOnly(2);
    }

    @Test
    void anOpenBreakerAlsoStaysOpenThroughSpringCloudsRefresh() {
        app.everything().with("cloud").yaml(config(3)).start();
        breaker("pay").transitionToOpenState();

        app.yaml(config(5)).bean(ContextRefresher.class).refresh();

        assertThat(settings()).containsOnly(5);
        assertThat(breaker("pay").getState()).isEqualTo(CircuitBreaker.State.OPEN);
    }

    @Test
    void anOpenBreakerStaysOpenWithItsMetersAndOthersAreLeftAlone() {
        String other = "resilience4j.circuitbreaker.instances.other.sliding-window-size: 9\n";
        String pay = "resilience4j.circuitbreaker.instances.pay.sliding-window-size: ";
        app.everything().yaml(other + pay + 3).start();
        CircuitBreaker untouched = breaker("other");
        CircuitBreaker inCode = app.bean(CircuitBreakerRegistry.class)
                .circuitBreaker(
                        "code",
                        CircuitBreakerConfig.custom().slidingWindowSize(7).build());
        breaker("pay").transitionToOpenState();

        app.apply(other + pay + 4 + "\nresilience4j.circuitbreaker.instances.added.sliding-window-size: 6");

        assertThat(breaker("pay").getCircuitBreakerConfig().getSlidingWindowSize())
                .isEqualTo(4);
        assertThat(breaker("pay").tryAcquirePermission()).isFalse();
        assertThat(app.bean(MeterRegistry.class)
                        .get("resilience4j.circuitbreaker.state")
                        .tags("name", "pay", "state", "open")
                        .gauge()
                        .value())
                .isOne();
        assertThat(breaker("other")).isSameAs(untouched);
        assertThat(breaker("added").getCircuitBreakerConfig().getSlidingWindowSize())
                .isEqualTo(6);

        app.apply("resilience4j.circuitbreaker.configs.default.sliding-window-size: 8");
        assertThat(breaker("other").getCircuitBreakerConfig().getSlidingWindowSize())
                .isEqualTo(8);
        assertThat(breaker("code")).isSameAs(inCode);
    }
}
