package dev.rcu.spring.source;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.origin.Origin;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.PropertySource;

/** What Spring Cloud Config's client leaves in an {@code Environment}. It goes by names, so it needs none of its classes. */
final class ConfigServer {

    static final String VERSION = "config.client.version";

    /** The client adds this source whenever the server has answered. */
    private static final String ANSWER = "configClient";

    private static final String PREFIX = "configserver:";
    private static final Pattern ORIGIN =
            Pattern.compile("Config Server .*?([\\w.-]+\\.(?:ya?ml|properties))\\b.*:(\\d{1,9}):\\d+");

    private ConfigServer() {}

    static boolean isItsSource(PropertySource<?> source) {
        return source.getName().equals(ANSWER) || source.getName().startsWith(PREFIX);
    }

    static boolean hasAnswered(List<PropertySource<?>> sources) {
        return sources.contains(PropertySource.named(ANSWER));
    }

    /** A setting under which the client reports a server that is down, also for an optional import. */
    static PropertySource<?> failFast() {
        return new MapPropertySource("rcuFailFast", Map.of("spring.cloud.config.fail-fast", true));
    }

    /** The import's own parameters can turn {@link #failFast} off again. */
    static boolean isImported(ConfigurableEnvironment environment) {
        return environment.getPropertySources().stream()
                .filter(EnumerablePropertySource.class::isInstance)
                .anyMatch(source -> Stream.of(((EnumerablePropertySource<?>) source).getPropertyNames())
                        .filter(key -> key.startsWith("spring.config.import") || key.startsWith("SPRING_CONFIG_IMPORT"))
                        .anyMatch(key -> String.valueOf(source.getProperty(key)).contains(PREFIX)));
    }

    static boolean isItsFailure(Throwable failure) {
        return failure.getClass().getSimpleName().equals("ConfigClientFailFastException");
    }

    static Rejection unavailable(String detail) {
        return Rejection.retryable(Fault.of("the Config Server gave no configuration" + detail));
    }

    /** Only the file's own name, because the repository's URL may hold credentials. */
    static Optional<Fault> faultAt(@Nullable String key, Origin origin, String cause) {
        Matcher place = ORIGIN.matcher(origin.toString());
        return place.matches()
                ? Optional.of(new Fault(key, PREFIX + place.group(1), Integer.valueOf(place.group(2)), null, cause))
                : Optional.empty();
    }
}
