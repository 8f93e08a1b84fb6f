package dev.rcu.spring.source;

import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.origin.Origin;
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
