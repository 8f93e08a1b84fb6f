package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.RcuCheck;
import dev.rcu.spring.rollout.RolloutSettings;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.springframework.core.env.Environment;
import org.springframework.util.AntPathMatcher;

/** Reads {@code rcu.rollout.*} as the caller's generation has them. As a check, it rejects one in which they are not valid. */
final class RolloutProperties implements RcuCheck {

    private static final List<String> ALWAYS_AT_THE_ROOT = List.of("/livez", "/readyz");

    /** For an Actuator that has no folder of its own. */
    private static final List<String> ENDPOINTS =
            List.of("/health", "/info", "/metrics", "/prometheus", "/rcu", "/rcustalls", "/rcureload", "/rcurollout");

    private final Environment environment;
    private final OwnSettings<RcuProperties.Rollout> settings;

    RolloutProperties(Environment environment) {
        this.environment = environment;
        this.settings = new OwnSettings<>(environment, "rcu.rollout", RcuProperties.Rollout.class);
    }

    @Override
    public void check() {
        settings.bind();
    }

    RolloutSettings settings() {
        RcuProperties.Rollout rollout = settings.bind();
        return new RolloutSettings(
                rollout.steps(),
                rollout.stepDuration(),
                rollout.minRequests(),
                rollout.stickyCookie(),
                rollout.stickyHeader(),
                rollout.steps().isEmpty() ? path -> true : exclusion(rollout.excludedPaths()));
    }

    private Predicate<String> exclusion(List<String> patterns) {
        String root = pathAt("server.servlet.context-path", "")
                + pathAt("spring.mvc.servlet.path", "")
                + pathAt("spring.webflux.base-path", "");
        String actuator = pathAt("management.endpoints.web.base-path", "/actuator");
        Stream<String> endpoints = actuator.isEmpty() ? ENDPOINTS.stream() : Stream.of(actuator);
        List<String> folders = Stream.concat(ALWAYS_AT_THE_ROOT.stream(), endpoints.filter(any -> sharesItsPort()))
                .map(root::concat)
                .toList();
        AntPathMatcher matcher = new AntPathMatcher();
        return path -> isIn(folders, path)
                || (!patterns.isEmpty() && patterns.stream().anyMatch(pattern -> matcher.match(pattern, path)));
    }

    /** Actuator's own port has no trials, and leaves its paths to the application. Port 0 is another each time. */
    private boolean sharesItsPort() {
        String port = environment.getProperty("management.server.port", "");
        return port.isEmpty() || (!port.equals("0") && port.equals(environment.getProperty("server.port", "8080")));
    }

    private static boolean isIn(List<String> folders, String path) {
        for (String folder : folders) {
            if (path.startsWith(folder) && (path.length() == folder.length() || path.charAt(folder.length()) == '/')) {
                return true;
            }
        }
        return false;
    }

    /** With a slash before it and none after, or empty. */
    private String pathAt(String key, String otherwise) {
        String path = environment.getProperty(key, otherwise).strip().replaceAll("^/+|/+$", "");
        return path.isEmpty() ? "" : "/" + path;
    }
}
