package dev.rcu.spring.actuate;

import dev.rcu.Stall;
import dev.rcu.spring.generation.Generations;
import dev.rcu.spring.reload.Reloader;
import java.util.List;
import java.util.Map;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;

/** The {@code rcu} health component. A rejected reload is no fault of the running application, so it stays up. */
public final class RcuHealthIndicator implements HealthIndicator {

    /** Boot's aggregator ignores a status that it does not know, unless the user ranks it. */
    private static final Status STALLED = new Status("STALLED");

    private final Generations generations;
    private final Reloader reloader;
    private final Domains domains;

    public RcuHealthIndicator(Generations generations, Reloader reloader, Domains domains) {
        this.generations = generations;
        this.reloader = reloader;
        this.domains = domains;
    }

    @Override
    public Health health() {
        List<Stall> stalls = domains.stalls().stream().filter(Stall::ongoing).toList();
        boolean starved = stalls.stream().anyMatch(stall -> stall.kind() == Stall.Kind.EXECUTOR);
        Health.Builder health = Health.status(starved ? Status.DOWN : stalls.isEmpty() ? Status.UP : STALLED)
                .withDetail("generation", generations.views().newestNumber());
        Reloader.Completed last = reloader.last();
        if (last != null) {
            health.withDetail(
                    "lastReload",
                    Map.of(
                            "outcome", last.result().outcome().name(),
                            "at", last.at().toString(),
                            "errors",
                                    last.result().errors().stream()
                                            .map(Object::toString)
                                            .toList()));
        }
        if (!stalls.isEmpty()) {
            health.withDetail(
                    "stalls", stalls.stream().map(RcuHealthIndicator::summarise).toList());
        }
        return health.build();
    }

    private static Map<String, Object> summarise(Stall stall) {
        return Map.of(
                "domain", stall.domain(),
                "kind", stall.kind().name(),
                "durationMillis", stall.duration().toMillis(),
                "holdouts",
                        stall.holdouts().stream()
                                .map(Stall.Holdout::description)
                                .toList());
    }
}
