package dev.rcu.spring.integration.vault;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;

/** A static role has no lease. Vault changes its password on a schedule, and each answer counts down to that. */
final class StaticRoles {

    private static final String MARK = "last_vault_rotation";

    private StaticRoles() {}

    /** The key of the countdown, with whatever prefix the keys have been given. */
    private static Optional<String> countdownOf(Collection<String> keys) {
        return keys.stream()
                .filter(key -> key.endsWith(MARK))
                .findFirst()
                .map(key -> key.substring(0, key.length() - MARK.length()) + "ttl");
    }

    static Optional<Duration> lifeOf(Map<String, Object> data) {
        return countdownOf(data.keySet())
                .map(data::get)
                .filter(Number.class::isInstance)
                .map(seconds -> Duration.ofSeconds(((Number) seconds).longValue()));
    }

    static Map<String, Object> dataOf(PropertySource<?> source) {
        Map<String, Object> data = new HashMap<>();
        if (source instanceof EnumerablePropertySource<?> listed) {
            Stream.of(listed.getPropertyNames())
                    .forEach(key -> data.compute(key, (same, none) -> source.getProperty(key)));
        }
        return data;
    }

    /** Whether two answers differ in nothing but the countdown. */
    static boolean areTheSame(PropertySource<?> one, PropertySource<?> other) {
        return withoutCountdown(dataOf(one)).equals(withoutCountdown(dataOf(other)));
    }

    private static Map<String, Object> withoutCountdown(Map<String, Object> data) {
        countdownOf(data.keySet()).ifPresent(data::remove);
        return data;
    }
}
