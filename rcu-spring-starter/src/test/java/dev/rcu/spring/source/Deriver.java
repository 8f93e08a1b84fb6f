package dev.rcu.spring.source;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.springframework.boot.*;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.env.*;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.MapPropertySource;
import org.springframework.util.Assert;

/** An application's own post-processor. {@code test.derive} lists what it does. */
final class Deriver implements EnvironmentPostProcessor {

    private static final String PREFIX = "reversed:";
    private static final Set<String> DONE = ConcurrentHashMap.newKeySet();

    /** How many of the next look-ups time out. */
    static final AtomicInteger TIMEOUTS = new AtomicInteger();

    static String encode(String text) {
        return PREFIX + new StringBuilder(text).reverse();
    }

    @Override
    public void postProcessEnvironment(ConfigurableEnvironment environment, SpringApplication application) {
        List<String> jobs = List.of(environment.getProperty("test.derive", "").split(","));
        boolean firstTime = jobs.stream().anyMatch(job -> job.startsWith("once") || job.startsWith("fail"))
                && DONE.add(environment.getRequiredProperty("spring.config.location"));
        Assert.state(firstTime || !jobs.contains("fail-later"), "has run before");
        if (jobs.contains("decode") || firstTime) {
            decode(environment);
        }
        if (jobs.contains("id")) {
            environment
                    .getPropertySources()
                    .addLast(new MapPropertySource(
                            "generated",
                            Map.of(
                                    "instance.id",
                                    UUID.randomUUID().toString(),
                                    "instance.keys",
                                    keysOf(environment)
                                            .filter(key -> key.startsWith("count."))
                                            .count())));
        }
        if (jobs.contains("host")) {
            String host = TIMEOUTS.getAndUpdate(left -> Math.max(0, left - 1)) > 0 ? "unknown" : "shop-1";
            environment.getPropertySources().addLast(new MapPropertySource("host", Map.of("host.name", host)));
        }
        if (jobs.contains("default")
                && environment.getPropertySources().get("defaultProperties") instanceof MapPropertySource defaults) {
            defaults.getSource().putIfAbsent("link.host", environment.getProperty("region") + ".example");
        }
    }

    static void decode(ConfigurableEnvironment environment) {
        Map<String, Object> decoded = new TreeMap<>();
        keysOf(environment).forEach(key -> {
            String value = environment.getPropertySources().stream()
                    .flatMap(source -> Stream.ofNullable(source.getProperty(key)))
                    .findFirst()
                    .map(String::valueOf)
                    .orElse("");
            if (value.startsWith(PREFIX)) {
                Assert.isTrue(!value.contains("?"), () -> "cannot decode " + value);
                decoded.put(
                        key,
                        new StringBuilder(value.substring(PREFIX.length()))
                                .reverse()
                                .toString());
            }
        });
        if (!decoded.isEmpty()) {
            environment.getPropertySources().addFirst(new MapPropertySource("decoded", decoded));
        }
    }

    private static Stream<String> keysOf(ConfigurableEnvironment environment) {
        return environment.getPropertySources().stream()
                .flatMap(source -> source instanceof EnumerablePropertySource<?> listed
                        ? Stream.of(listed.getPropertyNames())
                        : Stream.empty());
    }
}
