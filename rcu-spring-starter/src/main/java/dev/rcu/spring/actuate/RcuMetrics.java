package dev.rcu.spring.actuate;

import dev.rcu.RcuDomain;
import dev.rcu.RcuStats;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.generation.Generations;
import dev.rcu.spring.generation.ThreadViews;
import dev.rcu.spring.reload.Reloader;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;

/** The meters, as a view: nothing is recorded on the way of a reader or a reload. */
public final class RcuMetrics implements MeterBinder {

    private final Generations generations;
    private final Reloader reloader;
    private final Domains domains;

    public RcuMetrics(Generations generations, Reloader reloader, Domains domains) {
        this.generations = generations;
        this.reloader = reloader;
        this.domains = domains;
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
        reloader.onResult(result -> showVersion(version));
        for (ReloadResult.Outcome outcome : ReloadResult.Outcome.values()) {
            FunctionCounter.builder("rcu.reloads", reloader, counted -> counted.count(outcome))
                    .tag("outcome", outcome.name())
                    .description("Reloads, without dry runs")
                    .register(registry);
        }
        domains.all().forEach(domain -> new DomainMeters(registry, domain).bind());
    }

    private void showVersion(MultiGauge gauge) {
        gauge.register(generations.newestSnapshot().version().stream()
                .<MultiGauge.Row<?>>map(version -> MultiGauge.Row.of(Tags.of("version", version), 1))
                .toList());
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
