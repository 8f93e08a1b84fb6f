package dev.rcu.spring.actuate;

import dev.rcu.RcuDomain;
import dev.rcu.RcuStats;
import dev.rcu.RcuStats.Segment;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.build.Builder;
import dev.rcu.spring.build.Forecast;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.reload.Reloader;
import dev.rcu.spring.reload.Results;
import dev.rcu.spring.reload.Rollout;
import dev.rcu.spring.source.SourceStatus;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;

/** {@code GET /actuator/rcu}: generations, grace periods and callbacks. */
@Endpoint(id = "rcu")
public final class RcuEndpoint {

    private final Builder builder;
    private final Generations generations;
    private final Reloader reloader;
    private final Domains domains;

    public RcuEndpoint(Builder builder, Reloader reloader, Domains domains) {
        this.builder = builder;
        this.generations = builder.generations();
        this.reloader = reloader;
        this.domains = domains;
    }

    @ReadOperation
    public Overview overview() {
        return new Overview(
                generations.views().newestNumber(),
                generations.newestSnapshot().version().orElse(null),
                generations.draining(),
                generations.open(),
                generations.status(),
                generations.sourceStatus().stream().map(RcuEndpoint::describe).toList(),
                ReloadDescriptor.lastOf(reloader),
                reloader.history().stream().map(RcuEndpoint::describe).toList(),
                reloader.rollouts().last(),
                domains.all().stream().map(RcuEndpoint::describe).toList());
    }

    /** {@code GET /actuator/rcu/KEY}: what a change to that key, or to any below it, would do. */
    @ReadOperation
    public Key key(@Selector String key) {
        Forecast forecast = Forecast.of(key, builder);
        return new Key(
                key,
                forecast.rebuilt(),
                forecast.needsRestart(),
                forecast.oldValues().stream()
                        .map(value -> new Keeper(value.bean(), value.cause()))
                        .toList());
    }

    private static PastReload describe(Results.Completed completed) {
        ReloadResult result = completed.result();
        return new PastReload(
                completed.at().toString(),
                completed.trigger().name().toLowerCase(Locale.ROOT),
                result.outcome().name(),
                result.trial(),
                result.generation(),
                result.changedKeys());
    }

    private static Source describe(SourceStatus source) {
        return new Source(
                source.name(),
                source.kind().name(),
                source.followed(),
                source.lease().map(Duration::toSeconds).orElse(null));
    }

    private static Domain describe(RcuDomain domain) {
        RcuStats stats = domain.stats();
        Callbacks callbacks = new Callbacks(
                stats.pendingCallbacks(),
                Map.of(
                        "done", stats.pendingCallbacks(Segment.DONE),
                        "wait", stats.pendingCallbacks(Segment.WAIT),
                        "nextReady", stats.pendingCallbacks(Segment.NEXT_READY),
                        "next", stats.pendingCallbacks(Segment.NEXT)),
                stats.invokedCallbacks(),
                stats.failedCallbacks());
        return new Domain(
                domain.name(),
                stats.gpSeq(),
                stats.gpSeqNeeded(),
                stats.gracePeriods(),
                stats.activeReaders(),
                callbacks,
                stats.detectedStalls());
    }

    public record Overview(
            long generation,
            @Nullable String version,
            int draining,
            List<Generations.OpenGeneration> generations,
            List<Generations.BeanStatus> beans,
            List<Source> sources,
            @Nullable ReloadDescriptor lastReload,
            List<PastReload> reloads,
            @Nullable Rollout rollout,
            List<Domain> domains)
            implements OperationResponseBody {}

    public record Key(String key, List<String> rebuilt, boolean restartRequired, List<Keeper> keptBy)
            implements OperationResponseBody {}

    public record PastReload(
            String at, String trigger, String outcome, boolean trial, long generation, List<String> changedKeys) {}

    public record Keeper(@Nullable String bean, String cause) {}

    public record Domain(
            String name,
            long gpSeq,
            long gpSeqNeeded,
            long gracePeriods,
            int readers,
            Callbacks callbacks,
            long stalls) {}

    public record Source(
            String name,
            String kind,
            boolean followed,
            @Nullable Long leaseSeconds) {}

    public record Callbacks(long pending, Map<String, Long> segments, long invoked, long failed) {}
}
