package dev.rcu.spring.reload;

import dev.rcu.spring.ReloadResult.Outcome;
import dev.rcu.spring.generation.BuildFailure;
import dev.rcu.spring.generation.Candidate;
import dev.rcu.spring.generation.Generations;
import dev.rcu.spring.source.Changes;
import dev.rcu.spring.source.ConfigSources;
import dev.rcu.spring.source.Fault;
import dev.rcu.spring.source.Keys;
import dev.rcu.spring.source.Rejection;
import dev.rcu.spring.source.Setting;
import dev.rcu.spring.source.Snapshot;
import java.util.List;
import java.util.Set;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.origin.Origin;

/** One attempt: read, compare, build aside, and publish or discard. */
final class Reload {

    private static final Set<ConfigurationPropertyName> PROFILE_KEYS = Set.of(Keys.nameOf("spring.profiles"));

    private final Generations generations;
    private final boolean dryRun;
    private List<String> changedKeys = List.of();

    Reload(Generations generations, boolean dryRun) {
        this.generations = generations;
        this.dryRun = dryRun;
    }

    Report run() {
        try {
            return attempt();
        } catch (Rejection rejection) {
            return Report.rejected(dryRun, live(), changedKeys, rejection.faults());
        }
    }

    private Report attempt() {
        ConfigSources sources = generations.sources();
        Snapshot before = generations.newestSnapshot();
        Snapshot after = sources.read(before);
        Set<ConfigurationPropertyName> used = generations.usedKeys();
        Changes changes = sources.compare(before, after, used);
        changedKeys = changes.keys();
        if (changedKeys.isEmpty()) {
            return Report.unchanged(dryRun, live());
        }
        refuseProfileChange(after);
        try (Candidate candidate = generations.candidate(after, changes)) {
            candidate.build();
            used.addAll(candidate.usedKeys());
            List<String> unused = changedKeys.stream()
                    .filter(key -> !Keys.isCovered(key, used))
                    .toList();
            if (!dryRun) {
                candidate.publish();
            }
            return new Report(Outcome.APPLIED, dryRun, live(), changedKeys, candidate.rebuilt(), unused, List.of());
        } catch (BuildFailure failure) {
            throw new Rejection(new Diagnosis(failure, before, after, changes, sources).faults());
        }
    }

    private void refuseProfileChange(Snapshot after) {
        for (String key : changedKeys) {
            if (Keys.isCovered(key, PROFILE_KEYS)) {
                Origin origin = after.find(key).map(Setting::origin).orElse(null);
                throw new Rejection(Fault.at(key, origin, "changes the active profiles, which needs a restart"));
            }
        }
    }

    private long live() {
        return generations.views().newestNumber();
    }
}
