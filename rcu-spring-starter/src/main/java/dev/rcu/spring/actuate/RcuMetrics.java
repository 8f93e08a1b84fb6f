package dev.rcu.spring.actuate;

import dev.rcu.RcuDomain;
import dev.rcu.RcuStats;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.reload.Reloader;
import dev.rcu.spring.reload.Rollout;
import dev.rcu.spring.reload.Rollouts;
import dev.rcu.spring.section.ThreadViews;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextRefreshedEvent;

/** The meters, as a view: nothing is recorded on the way of a reader or a reload. */
public final class RcuMetrics implements MeterBinder, ApplicationListener<ContextRefreshedEvent> {

    /** Bring the meters whose tags can change up to date. */
    private final List<Runnable> updates = new CopyOnWriteArrayList<>();

    private final Generations generations;
    private final Reloader reloader;
    private final Domains domains;

    public RcuMetrics(Generations generations, Reloader reloader, Domains domains) {
        this.generations = generations;
        this.reloader = reloader;
        this.domains = domains;
        reloader.onResult(result -> updates.forEach(Runnable::run));
    }

    /** Which leases are ours is known only once all beans exist. */
    @Override
    public void onApplicationEvent(ContextRefreshedEvent event) {
        updates.forEach(Runnable::run);
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        Gauge.builder("rcu.generation", generations.views(), ThreadViews::newestNumber)
                .description("The newest generation")
                .register(registry);
        MultiGauge version = MultiGauge.builder("rcu.source.version")
                .description("1, tagged with the version of the live configuration")
                .register(registry);
        showVersion(version);
        updates.add(() -> showVersion(version));
        MultiGauge leases = MultiGauge.builder("rcu.lease.remaining")
                .description("How long the live generation's lease lasts")
                .baseUnit("seconds")
                .register(registry);
        showLeases(leases);
        updates.add(() -> showLeases(leases));
        for (ReloadResult.Outcome outcome : ReloadResult.Outcome.values()) {
            FunctionCounter.builder("rcu.reloads", reloader, counted -> counted.count(outcome))
                    .tag("outcome", outcome.name())
                    .description("Reloads, without dry runs")
                    .register(registry);
        }
        bindRollouts(registry, reloader.rollouts());
        domains.all().forEach(domain -> new DomainMeters(registry, domain).bind());
    }

    private static void bindRollouts(MeterRegistry registry, Rollouts rollouts) {
        Gauge.builder("rcu.rollout.share", rollouts, RcuMetrics::shareOnTrial)
                .description("The percentage of requests that a change on trial gets")
                .register(registry);
        Gauge.builder("rcu.rollout.unmended", rollouts, asked -> asked.setback() == null ? 0 : 1)
                .description("1 while the sources hold a change that was rolled back, which a restart would load")
                .register(registry);
        for (Rollout.State state : List.of(Rollout.State.PROMOTED, Rollout.State.ROLLED_BACK)) {
            FunctionCounter.builder("rcu.rollouts", rollouts, counted -> counted.count(state))
                    .tag("state", state.name())
                    .description("Trials that have ended, and other rollbacks")
                    .register(registry);
        }
    }

    private static int shareOnTrial(Rollouts rollouts) {
        Rollout last = rollouts.last();
        return last != null && last.state() == Rollout.State.TRIAL ? last.share() : 0;
    }

    private void showVersion(MultiGauge gauge) {
        gauge.register(generations.newestSnapshot().version().stream()
                .<MultiGauge.Row<?>>map(version -> MultiGauge.Row.of(Tags.of("version", version), 1))
                .toList());
    }

    private void showLeases(MultiGauge gauge) {
        gauge.register(generations.sourceStatus().stream()
                .filter(source -> source.lease().isPresent())
                .<MultiGauge.Row<?>>map(
                        source -> MultiGauge.Row.of(Tags.of("source", source.name()), () -> secondsLeft(source.name())))
                .toList());
    }

    private double secondsLeft(String name) {
        return generations.sourceStatus().stream()
                .filter(source -> source.name().equals(name))
                .flatMap(source -> source.lease().stream())
                .mapToDouble(left -> left.toMillis() / 1000.0)
                .findFirst()
                .orElse(Double.NaN);
    }

    private record DomainMeters(MeterRegistry registry, RcuDomain domain) {

        void bind() {
            gauge("rcu.gp.seq", "The grace-period sequence number", RcuStats::gpSeq);
            gauge("rcu.readers.active", "Open read sections", RcuStats::activeReaders);
            gauge("rcu.callbacks.pending", "Callbacks that are queued or running", RcuStats::pendingCallbacks);
            counter("rcu.callbacks.invoked", "Callbacks that have finished", RcuStats::invokedCallbacks);
            counter("rcu.callbacks.failed", "Callbacks that threw", RcuStats::failedCallbacks);
            counter("rcu.stalls", "Stalls detected", RcuStats::detectedStalls);
            FunctionTimer.builder(
                            "rcu.gp.duration",
                            domain,
                            timed -> timed.stats().gracePeriods(),
                            timed -> timed.stats().gracePeriodTime().toNanos(),
                            TimeUnit.NANOSECONDS)
                    .tag("domain", domain.name())
                    .description("Completed grace periods")
                    .register(registry);
        }

        private void gauge(String name, String description, ToLongFunction<RcuStats> value) {
            Gauge.builder(name, domain, read -> value.applyAsLong(read.stats()))
                    .tag("domain", domain.name())
                    .description(description)
                    .register(registry);
        }

        private void counter(String name, String description, ToLongFunction<RcuStats> value) {
            FunctionCounter.builder(name, domain, read -> value.applyAsLong(read.stats()))
                    .tag("domain", domain.name())
                    .description(description)
                    .register(registry);
        }
    }
}
