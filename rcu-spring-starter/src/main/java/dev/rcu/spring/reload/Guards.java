package dev.rcu.spring.reload;

import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.bulkhead.BulkheadConfig;
import io.github.resilience4j.bulkhead.BulkheadRegistry;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.github.resilience4j.core.IntervalFunction;
import io.github.resilience4j.micrometer.tagged.TaggedBulkheadMetrics;
import io.github.resilience4j.micrometer.tagged.TaggedCircuitBreakerMetrics;
import io.github.resilience4j.micrometer.tagged.TaggedRateLimiterMetrics;
import io.github.resilience4j.micrometer.tagged.TaggedRetryMetrics;
import io.github.resilience4j.micrometer.tagged.TaggedTimeLimiterMetrics;
import io.github.resilience4j.ratelimiter.RateLimiter;
import io.github.resilience4j.ratelimiter.RateLimiterConfig;
import io.github.resilience4j.ratelimiter.RateLimiterRegistry;
import io.github.resilience4j.retry.Retry;
import io.github.resilience4j.retry.RetryConfig;
import io.github.resilience4j.retry.RetryRegistry;
import io.github.resilience4j.timelimiter.TimeLimiter;
import io.github.resilience4j.timelimiter.TimeLimiterConfig;
import io.github.resilience4j.timelimiter.TimeLimiterRegistry;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.time.Duration;

/**
 * The Resilience4j instances around reloads. In the jar they are of a relocated copy of Resilience4j, so none of them can
 * be handed to the application's.
 */
public final class Guards {

    public static final String NAME = "rcu-reload";

    private static final int ATTEMPTS = 6;

    private final TimeLimiterRegistry timeLimiters = TimeLimiterRegistry.ofDefaults();
    private final BulkheadRegistry bulkheads = BulkheadRegistry.ofDefaults();
    private final RateLimiterRegistry rateLimiters = RateLimiterRegistry.ofDefaults();
    private final RetryRegistry retries = RetryRegistry.ofDefaults();
    private final CircuitBreakerRegistry breakers = CircuitBreakerRegistry.ofDefaults();

    final ReloadSettings settings;

    /** For every reload. */
    final TimeLimiter timeLimiter;

    /** For every reload. A permit lasts until the candidate is discarded, or the generation that it replaced is closed. */
    final Bulkhead draining;

    // For automatic reloads only: whoever asks for one gets an answer at once.
    final RateLimiter rateLimiter;
    final Retry retry;
    final CircuitBreaker breaker;

    public Guards(ReloadSettings settings) {
        this.settings = settings;
        timeLimiter = timeLimiters.timeLimiter(
                NAME,
                TimeLimiterConfig.custom()
                        .timeoutDuration(settings.timeout())
                        .cancelRunningFuture(false)
                        .build());
        draining = bulkheads.bulkhead(
                NAME,
                BulkheadConfig.custom()
                        .maxConcurrentCalls(settings.maxDraining())
                        .maxWaitDuration(Duration.ZERO)
                        .build());
        rateLimiter = rateLimiters.rateLimiter(
                NAME,
                RateLimiterConfig.custom()
                        .limitForPeriod(1)
                        .limitRefreshPeriod(settings.minInterval())
                        .timeoutDuration(Duration.ZERO)
                        .build());
        retry = retries.retry(
                NAME,
                RetryConfig.<Report>custom()
                        .maxAttempts(ATTEMPTS)
                        .intervalFunction(IntervalFunction.ofExponentialBackoff(settings.retryDelay(), 2))
                        .retryOnResult(Report::retryable)
                        .build());
        breaker = breakers.circuitBreaker(
                NAME,
                CircuitBreakerConfig.custom()
                        .slidingWindowSize(ATTEMPTS)
                        .minimumNumberOfCalls(ATTEMPTS)
                        .failureRateThreshold(100)
                        .permittedNumberOfCallsInHalfOpenState(1)
                        .waitDurationInOpenState(settings.breakerPause())
                        .recordResult(result -> ((Report) result).retryable())
                        .build());
    }

    /** Apart, so that Micrometer is needed only by those who call it. */
    public static final class Meters implements MeterBinder {

        private final Guards guards;

        public Meters(Guards guards) {
            this.guards = guards;
        }

        @Override
        public void bindTo(MeterRegistry registry) {
            TaggedTimeLimiterMetrics.ofTimeLimiterRegistry(guards.timeLimiters).bindTo(registry);
            TaggedBulkheadMetrics.ofBulkheadRegistry(guards.bulkheads).bindTo(registry);
            TaggedRateLimiterMetrics.ofRateLimiterRegistry(guards.rateLimiters).bindTo(registry);
            TaggedRetryMetrics.ofRetryRegistry(guards.retries).bindTo(registry);
            TaggedCircuitBreakerMetrics.ofCircuitBreakerRegistry(guards.breakers)
                    .bindTo(registry);
        }
    }
}
