package dev.rcu.spring.actuate;

import dev.rcu.Stall;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.reload.Change;
import dev.rcu.spring.reload.Reloader;
import dev.rcu.spring.reload.Results;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The state of the {@code rcu} health component, in no Boot version's types. */
public final class RcuHealth {

    private final Generations generations;
    private final Reloader reloader;
    private final Domains domains;

    public RcuHealth(Generations generations, Reloader reloader, Domains domains) {
        this.generations = generations;
        this.reloader = reloader;
        this.domains = domains;
    }

    /** A rejected reload is no fault of the running application, so it stays up. */
    State state() {
        List<Stall> stalls = domains.stalls().stream().filter(Stall::ongoing).toList();
        Map<String, Object> details = new LinkedHashMap<>();
        details.put("generation", generations.views().newestNumber());
        generations.newestSnapshot().version().ifPresent(version -> details.put("version", version));
        Results.Completed last = reloader.last();
        if (last != null) {
            details.put(
                    "lastReload",
                    Map.of(
                            "outcome", last.result().outcome().name(),
                            "at", last.at().toString(),
                            "errors",
                                    last.result().errors().stream()
                                            .map(Object::toString)
                                            .toList()));
        }
        Change setback = reloader.rollouts().setback();
        if (setback != null) {
            details.put(
                    "rolledBack",
                    Map.of(
                            "keys",
                            setback.keys(),
                            "warning",
                            "the sources still hold a change that was rolled back, and a restart would load it"));
        }
        Map<String, Long> leases = new LinkedHashMap<>();
        generations
                .sourceStatus()
                .forEach(source -> source.lease().ifPresent(left -> leases.put(source.name(), left.toSeconds())));
        if (!leases.isEmpty()) {
            details.put("leaseSeconds", leases);
        }
        if (!stalls.isEmpty()) {
            details.put("stalls", stalls.stream().map(RcuHealth::summarise).toList());
        }
        boolean starved = stalls.stream().anyMatch(stall -> stall.kind() == Stall.Kind.EXECUTOR);
        // Boot's aggregator ignores a status that it does not know, unless the user ranks it.
        return new State(starved ? "DOWN" : stalls.isEmpty() ? "UP" : "STALLED", details);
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

    record State(String status, Map<String, Object> details) {}
}
