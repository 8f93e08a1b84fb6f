package dev.rcu.spring.integration.resilience4j;

import java.util.Locale;
import java.util.stream.Stream;
import org.springframework.util.ClassUtils;

/** Resilience4j's modules. An application may lack any of them: Spring Cloud's starter leaves out the bulkhead. */
enum Part {
    CIRCUIT_BREAKER("CircuitBreaker"),
    RETRY("Retry"),
    RATE_LIMITER("RateLimiter"),
    BULKHEAD("Bulkhead"),
    TIME_LIMITER("TimeLimiter");

    private final String typeName;

    Part(String typeName) {
        this.typeName = typeName;
    }

    static Stream<Part> present() {
        return Stream.of(values()).filter(part -> ClassUtils.isPresent(part.registryName(), loader()));
    }

    /** What the names of its package, its properties and its meters share, such as {@code resilience4j.retry}. */
    String prefix() {
        return "resilience4j." + typeName.toLowerCase(Locale.ROOT);
    }

    Class<?> registryType() {
        return ClassUtils.resolveClassName(registryName(), loader());
    }

    private String registryName() {
        return "io.github." + prefix() + "." + typeName + "Registry";
    }

    private static ClassLoader loader() {
        return Part.class.getClassLoader();
    }
}
