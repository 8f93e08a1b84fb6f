package dev.rcu.spring.reload;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rcu.spring.RcuReloadEvent;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.ReloadResult.Outcome;
import dev.rcu.spring.build.Builder;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.section.ThreadViews;
import dev.rcu.spring.source.Fault;
import dev.rcu.spring.source.Rejection;
import dev.rcu.spring.source.Stamp;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ConfigurableApplicationContext;

/** Lets reloads take turns between start-up and shutdown, and announces what came of each. */
public final class Reloader {

    private static final Log log = LogFactory.getLog(Reloader.class);

    private final Builder builder;
    private final Generations generations;
    private final ThreadViews views;
    private final Announcer announcer;
    private final ConfigurableApplicationContext context;
    private final Guards guards;
    private final Supplier<ObservationRegistry> observations;
    private final ReentrantLock turn = new ReentrantLock(true);
    private final Map<Outcome, Long> counts = new ConcurrentHashMap<>();

    /** Why no reload may run now. */
    private volatile @Nullable String refusal = "the application is still starting";

    private volatile @Nullable Completed last;
    private final AtomicBoolean retryRequested = new AtomicBoolean();
    private final List<Consumer<ReloadResult>> observers = new CopyOnWriteArrayList<>();

    /** The files that the last reload read, and what came of it. */
    private volatile @Nullable Attempt attempt;

    /** What came of the last try to replace a lease. */
    private volatile @Nullable Report renewal;

    public Reloader(Builder builder, ConfigurableApplicationContext context, Guards guards) {
        this.guards = guards;
        this.builder = builder;
        this.generations = builder.generations();
        this.views = generations.views();
        generations.setPatience(guards.settings.timeout());
        this.context = context;
        this.announcer = new Announcer(
                views, guards.settings.timeout(), result -> context.publishEvent(new RcuReloadEvent(this, result)));
        // Asked for late, since the registry's meters include ours.
        this.observations =
                () -> context.getBeanProvider(ObservationRegistry.class).getIfUnique(() -> ObservationRegistry.NOOP);
    }

    public ReloadResult reload() {
        return run(Trigger.REQUEST, null);
    }

    /** For a caller who goes on to refresh Spring Cloud's scope. */
    public ReloadResult reloadForRefresh() {
        return run(Trigger.REFRESH, null);
    }

    public ReloadResult check() {
        return run(Trigger.DRY_RUN, null);
    }

    /** Replaces the leases that are running out, and nothing else. */
    public void renewLeases() {
        run(Trigger.LEASE, null);
    }

    /** Applies the files only if they are still as in {@code files}. */
    Report reloadAutomatically(Trigger trigger, Stamp files) {
        return run(trigger, files);
    }

    /** Whether a reload that somebody asked for has failed since the last call, and nobody else would try it again. */
    boolean takeRetryRequest() {
        return retryRequested.getAndSet(false);
    }

    /** The observer is called within the reload's turn, before it returns, so it must not wait for anything. */
    public void onResult(Consumer<ReloadResult> observer) {
        observers.add(observer);
    }

    /** Whether the last reload read these very files, and trying them again would change nothing. */
    boolean hasSettled(Stamp files) {
        Attempt latest = attempt;
        return latest != null && files.equals(latest.files) && !latest.report.retryable();
    }

    @CanIgnoreReturnValue
    private Report run(Trigger trigger, @Nullable Stamp watched) {
        if (builder.isBuildingOnThisThread()) {
            return refused(trigger, "a bean cannot start a reload while it is being built");
        }
        turn.lock();
        try {
            return inTurn(trigger, watched);
        } finally {
            turn.unlock();
            if (trigger.isAskedFor()) {
                announcer.publish();
            } else {
                announcer.publishAside();
            }
        }
    }

    private Report inTurn(Trigger trigger, @Nullable Stamp watched) {
        String reason = refusal;
        if (reason != null) {
            return refused(trigger, reason);
        }
        Reload reload = new Reload(builder, context, guards, trigger, watched);
        Report report = observe(reload, trigger.tag);
        generations.sources().goLive(generations.newestSnapshot());
        if (trigger == Trigger.LEASE) {
            recordRenewal(report);
        } else if (trigger != Trigger.DRY_RUN
                && (watched == null || reload.stamp() == null || watched.equals(reload.stamp()))) {
            // An automatic reload that found the files changed again has tried nothing.
            record(new Attempt(reload.stamp(), report), trigger.isAskedFor());
        }
        return report;
    }

    private void record(Attempt latest, boolean asked) {
        Report report = latest.report;
        Attempt earlier = attempt;
        boolean nothingNew =
                (report.outcome() == Outcome.UNCHANGED && report.warnings().isEmpty())
                        ? !isLastRejected()
                        : latest.equals(earlier);
        attempt = latest;
        if (asked && report.retryable() && generations.newestSnapshot().hasRemoteSources()) {
            retryRequested.set(true);
        }
        if (asked || !nothingNew) {
            announce(report);
        }
    }

    /** It has not looked at the files, so it says nothing about those. */
    private void recordRenewal(Report report) {
        if (report.outcome() != Outcome.UNCHANGED && !report.equals(renewal)) {
            announce(report);
        }
        renewal = report;
    }

    private Report observe(Reload reload, String trigger) {
        Observation observation = Observation.createNotStarted("rcu.reload", observations.get())
                .lowCardinalityKeyValue("trigger", trigger)
                .lowCardinalityKeyValue("outcome", "none")
                .start();
        try (Observation.Scope scope = observation.openScope()) {
            Report report = reload.run();
            observation
                    .lowCardinalityKeyValue("outcome", report.outcome().name())
                    .highCardinalityKeyValue("generation", String.valueOf(report.generation()));
            return report;
        } finally {
            observation.stop();
        }
    }

    /** If so, putting the file back is news: health should stop showing the rejection. */
    private boolean isLastRejected() {
        Completed completed = last;
        return completed != null && completed.result.outcome() == Outcome.REJECTED;
    }

    private Report refused(Trigger trigger, String reason) {
        return Report.rejected(
                trigger == Trigger.DRY_RUN, views.newestNumber(), List.of(), new Rejection(Fault.of(reason)));
    }

    private void announce(Report report) {
        counts.merge(report.outcome(), 1L, Long::sum);
        last = new Completed(Instant.now(), report);
        if (report.outcome() == Outcome.REJECTED || !report.warnings().isEmpty()) {
            log.warn(report);
        } else if (report.outcome() == Outcome.APPLIED) {
            log.info(report);
        } else {
            log.debug(report);
        }
        observers.forEach(observer -> announcer.tell(observer, report));
        announcer.add(report);
    }

    void open() {
        refusal = null;
    }

    /** Refuses further reloads, and gives the one under way until the timeout to finish. */
    void shut(Duration timeout) throws InterruptedException {
        refusal = "the application is shutting down";
        if (turn.tryLock(TimeUnit.NANOSECONDS.convert(timeout), TimeUnit.NANOSECONDS)) {
            turn.unlock();
        }
    }

    public long count(Outcome outcome) {
        return counts.getOrDefault(outcome, 0L);
    }

    /** The last reload that was not a dry run. */
    public @Nullable Completed last() {
        return last;
    }

    private record Attempt(@Nullable Stamp files, Report report) {}

    public record Completed(Instant at, ReloadResult result) {}
}
