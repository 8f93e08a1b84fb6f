package dev.rcu.spring.integration.resilience4j;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import io.github.resilience4j.bulkhead.BulkheadRegistry;
import io.github.resilience4j.bulkhead.ThreadPoolBulkheadRegistry;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.github.resilience4j.ratelimiter.RateLimiter;
import io.github.resilience4j.ratelimiter.RateLimiterRegistry;
import io.github.resilience4j.retry.RetryConfig;
import io.github.resilience4j.retry.RetryRegistry;
import io.github.resilience4j.timelimiter.TimeLimiterRegistry;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.cloud.context.refresh.ContextRefresher;

@Tag("libraries")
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

    @Test
    @Tag("boot4") // Resilience4j's module for Boot 3 does not use the refresh scope.
    void aRefreshStillRebuildsTheThreadPoolBulkheads() {
        String size = "resilience4j.thread-pool-bulkhead.instances.pay.queue-capacity: ";
        app.everything().with("cloud").yaml(size + 3).start();

        app.yaml(size + 5).bean(ContextRefresher.class).refresh();

        assertThat(app.bean(ThreadPoolBulkheadRegistry.class)
                        .bulkhead("pay")
                        .getBulkheadConfig()
                        .getQueueCapacity())
                .isEqualTo(5);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            circuitbreaker | sliding-window-size | 9 | 8 | 7
            circuitbreaker | wait-duration-in-open-state | 9s | 8s | 7s
            circuitbreaker | record-exceptions | java.lang.Error | java.io.IOException | java.lang.Exception
            circuitbreaker | ignore-exceptions | java.lang.Error | java.io.IOException | java.lang.Exception
            retry | max-attempts | 9 | 8 | 7
            retry | wait-duration | 9s | 8s | 7s
            retry | retry-exceptions | java.lang.Error | java.io.IOException | java.lang.Exception
            ratelimiter | limit-refresh-period | 9s | 8s | 7s
            bulkhead | max-concurrent-calls | 9 | 8 | 7
            timelimiter | timeout-duration | 9s | 8s | 7s
            """)
    void aSharedChangeReachesOnlyThoseThatInheritIt(String kind, String key, String own, String from, String to) {
        UnaryOperator<String> config = value -> """
                resilience4j.%s:
                  configs:
                    moving: {%2$s: %4$s}
                    derived: {base-config: moving}
                    still: {%2$s: %3$s}
                  instances:
                    heir: {base-config: moving}
                    grandchild: {base-config: derived}
                    overriding: {base-config: moving, %2$s: %3$s}
                    elsewhere: {base-config: still}
                    alone: {%2$s: %3$s}
                """.formatted(kind, key, own, value);
        app.everything().yaml(config.apply(from)).start();
        List<String> names = List.of("heir", "grandchild", "overriding", "elsewhere", "alone", "on-demand");
        Map<String, Object> before = names.stream().collect(toMap(name -> name, name -> instance(kind, name)));

        app.apply(config.apply(to));

        assertThat(names)
                .filteredOn(name -> instance(kind, name) != before.get(name))
                .containsExactly("heir", "grandchild");
    }

    private Object instance(String kind, String name) {
        return switch (kind) {
            case "circuitbreaker" -> breaker(name);
            case "retry" -> app.bean(RetryRegistry.class).retry(name);
            case "ratelimiter" -> app.bean(RateLimiterRegistry.class).rateLimiter(name);
            case "bulkhead" -> app.bean(BulkheadRegistry.class).bulkhead(name);
            default -> app.bean(TimeLimiterRegistry.class).timeLimiter(name);
        };
    }

    @Test
    void anotherWayToSayTheSameReplacesNothing() {
        app.everything()
                .yaml("resilience4j.circuitbreaker.instances.pay.wait-duration-in-open-state: 1s")
                .start();
        List<CircuitBreaker> before = List.of(breaker("pay"), breaker("on-demand"));

        app.apply("""
                resilience4j.circuitbreaker:
                  configs.default.sliding-window-size: 100
                  instances.pay: {waitDurationInOpenState: 1000ms, failure-rate-threshold: 50}
                """);

        assertThat(List.of(breaker("pay"), breaker("on-demand"))).isEqualTo(before);
    }

    @Test
    void aBackOffFollowsTheLevelThatSetsTheWait() {
        String config = """
                resilience4j.retry:
                  configs.default: {wait-duration: 1s, enable-exponential-backoff: true, exponential-backoff-multiplier: %d}
                  backends.pay.exponential-backoff-multiplier: 9
                """;
        app.everything().yaml(config.formatted(2)).start();

        app.apply(config.formatted(3));

        RetryConfig pay = app.bean(RetryRegistry.class).retry("pay").getRetryConfig();
        assertThat(pay.getIntervalBiFunction().apply(2, null)).isEqualTo(3000);
    }

    @Test
    void aBreakerFollowsTheSharedConfigurationOfItsNameWhereResilience4jDoes() {
        String config = """
                resilience4j.circuitbreaker:
                  configs: {default.wait-duration-in-open-state: %ds, pay.wait-duration-in-open-state: %ds}
                  instances.pay.sliding-window-size: 5
                """;
        app.everything().yaml(config.formatted(1, 2)).start();
        boolean byName = waitOf("pay") == 2000;
        CircuitBreaker before = breaker("pay");

        app.apply(byName ? config.formatted(3, 2) : config.formatted(1, 4));
        assertThat(breaker("pay")).isSameAs(before);
        app.apply(config.formatted(3, 4));
        assertThat(waitOf("pay")).isEqualTo(byName ? 4000 : 3000);
    }

    private long waitOf(String name) {
        return breaker(name)
                .getCircuitBreakerConfig()
                .getWaitIntervalFunctionInOpenState()
                .apply(1);
    }

    @Test
    void anInstanceMadeOnDemandFollowsTheSharedConfigurationThatItCameFrom() {
        String config = "resilience4j.ratelimiter.configs: {default.limit-for-period: %d, slow.limit-for-period: %d}";
        app.everything().yaml(config.formatted(9, 1)).start();
        RateLimiter limiter = app.bean(RateLimiterRegistry.class).rateLimiter("mail", "slow");

        app.apply(config.formatted(9, 2));
        app.apply(config.formatted(8, 2));
        assertThat(limiter.getRateLimiterConfig().getLimitForPeriod()).isEqualTo(2);
        app.apply(config.formatted(8, 3));
        assertThat(limiter.getRateLimiterConfig().getLimitForPeriod()).isEqualTo(3);
        app.apply("resilience4j.ratelimiter.configs.default.limit-for-period: 8");
        assertThat(limiter.getRateLimiterConfig().getLimitForPeriod()).isEqualTo(8);
    }

    @Test
    void theGuardsMetersHaveTheTagKeysOfTheApplications() {
        app.everything().yaml("resilience4j.circuitbreaker.tags.team: shop").start();
        breaker("pay");
        MeterRegistry meters = app.bean(MeterRegistry.class);

        assertThat(meters.get("resilience4j.circuitbreaker.failure.rate")
                        .tag("team", "shop")
                        .meters())
                .extracting(meter -> meter.getId().getTag("name"))
                .containsExactlyInAnyOrder("pay", "rcu-reload");
        assertThat(meters.find("resilience4j.retry.calls").tagKeys("team").meters())
                .isEmpty();
    }
}
