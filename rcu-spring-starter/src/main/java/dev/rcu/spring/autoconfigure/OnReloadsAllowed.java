package dev.rcu.spring.autoconfigure;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.springframework.boot.actuate.autoconfigure.endpoint.PropertiesEndpointAccessResolver;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Whoever has shut off {@code rcureload} gets {@code rcurollout} only by asking for it by name. */
final class OnReloadsAllowed extends SpringBootCondition {

    private static final String RELOAD = "rcureload";
    private static final String ROLLOUT = "rcurollout";

    @Override
    public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
        Environment environment = context.getEnvironment();
        boolean hasOwnAccess = Stream.of("access", "enabled")
                .anyMatch(key -> environment.containsProperty("management.endpoint." + ROLLOUT + "." + key));
        Access ofReloads =
                new PropertiesEndpointAccessResolver(environment).accessFor(EndpointId.of(RELOAD), Access.UNRESTRICTED);
        if (!hasOwnAccess && ofReloads != Access.UNRESTRICTED) {
            return ConditionOutcome.noMatch("access to rcureload is restricted");
        }
        return Stream.of("web", "jmx").anyMatch(way -> wouldSlipIn(environment, way))
                ? ConditionOutcome.noMatch("rcureload is excluded from exposure")
                : ConditionOutcome.match();
    }

    private static boolean wouldSlipIn(Environment environment, String way) {
        List<String> included = idsIn(environment, "management.endpoints." + way + ".exposure.include");
        List<String> excluded = idsIn(environment, "management.endpoints." + way + ".exposure.exclude");
        return excluded.contains(RELOAD)
                && !excluded.contains(ROLLOUT)
                && included.contains("*")
                && !included.contains(ROLLOUT);
    }

    /** Boot ignores case, dots and dashes in an endpoint's id. */
    private static List<String> idsIn(Environment environment, String key) {
        return Binder.get(environment).bind(key, Bindable.listOf(String.class)).orElseGet(List::of).stream()
                .map(id -> id.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9*]", ""))
                .toList();
    }
}
