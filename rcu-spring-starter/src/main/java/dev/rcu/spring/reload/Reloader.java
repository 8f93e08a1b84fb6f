package dev.rcu.spring.reload;

import dev.rcu.spring.RcuReloadEvent;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.ReloadResult.Outcome;
import dev.rcu.spring.build.Builder;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.reload.Turns.Attempt;
import dev.rcu.spring.rollout.RolloutSettings;
import dev.rcu.spring.rollout.TrafficSplit;
import dev.rcu.spring.source.Stamp;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ConfigurableApplicationContext;

/** Runs the reloads that read the sources, and decides which of their results are news. */
public final class Reloader {

    private final Generations generations;
    private final Results results;
    private final Turns turns;
    private final Rollouts rollouts;
    private final AtomicBoolean retryRequested = new AtomicBoolean();

    /** The files that the last reload read, and what came of it. */
    private volatile @Nullable Attempt attempt;

    /** What came of the last try to replace a lease. */
    private volatile @Nullable Report renewal;

    /** The settings of a rollout are to come from the calling thread's {@code Environment}. */
    public Reloader(
            Builder builder,
            ConfigurableApplicationContext context,
            Guards guards,
            TrafficSplit traffic,
            Supplier<RolloutSettings> rolloutSettings) {
        Duration timeout = guards.settings.timeout();
        this.generations = builder.generations();
        generations.setPatience(timeout);
        this.results = new Results(new Announcer(
                generations.views(), timeout, result -> context.publishEvent(new RcuReloadEvent(this, result))));
        this.turns = new Turns(builder, context, guards, results);
        this.rollouts = new Rollouts(generations, turns, results, traffic, rolloutSettings, context::isClosed);
    }

    public ReloadResult reload() {
        return run(Trigger.REQUEST, null);
    }

    /** For a caller who goes on to refresh Spring Cloud's scope. */
    public ReloadResult reloadForRefresh() {
        return run(Trigger.REFRESH, null);
    }

    public ReloadResult check() {
        Outlet discarding = (candidate, report) -> {
            candidate.close();
            return report.at(generations.views().newestNumber());
        };
        return turns.take(
                Trigger.DRY_RUN,
                () -> turns.reload(Order.toRead(Trigger.DRY_RUN, null), discarding)
                        .report());
    }

    /** Replaces the leases that are running out, and nothing else. A trial goes on, with the new ones. */
    public void renewLeases() {
        turns.take(Trigger.LEASE, () -> {
            Report report = turns.reload(Order.toRead(Trigger.LEASE, null), Outlet.PUBLISHING)
                    .report();
            // It has not looked at the files, so it says nothing about those.
            if (report.outcome() != Outcome.UNCHANGED && !report.equals(renewal)) {
                results.announce(Trigger.LEASE, report);
            }
            renewal = report;
            if (report.outcome() != Outcome.REJECTED) {
                rollouts.followLeases();
            }
            return report;
        });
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
        results.observe(observer);
    }

    /** Whether the last reload read these very files, and trying them again would change nothing. */
    boolean hasSettled(Stamp files) {
        Attempt latest = attempt;
        return latest != null
                && files.equals(latest.files())
                && !latest.report().retryable();
    }

    private Report run(Trigger trigger, @Nullable Stamp watched) {
        return turns.take(trigger, () -> {
            Attempt latest = rollouts.read(Order.toRead(trigger, watched));
            // An automatic reload that found the files changed again has tried nothing.
            if (watched == null || latest.files() == null || watched.equals(latest.files())) {
                record(trigger, latest);
            }
            return latest.report();
        });
    }

    private void record(Trigger trigger, Attempt latest) {
        Report report = latest.report();
        boolean nothingNew =
                (report.outcome() == Outcome.UNCHANGED && report.warnings().isEmpty())
                        ? !isRejectionOver()
                        : !report.trial() && latest.equals(attempt);
        attempt = latest;
        if (trigger.isAskedFor()
                && report.retryable()
                && generations.newestSnapshot().hasRemoteSources()) {
            retryRequested.set(true);
        }
        if (trigger.isAskedFor() || !nothingNew) {
            results.announce(trigger, report);
        }
    }

    /** Putting the file back is news: health should stop showing the rejection. */
    private boolean isRejectionOver() {
        Results.Completed completed = last();
        return completed != null && completed.result().outcome() == Outcome.REJECTED && rollouts.setback() == null;
    }

    void open() {
        turns.open();
    }

    /** Refuses further reloads, gives the one under way until the timeout to finish, and ends any trial. */
    void shut(Duration timeout) throws InterruptedException {
        turns.shut(timeout, rollouts::abandon);
    }

    public Rollouts rollouts() {
        return rollouts;
    }

    public long count(Outcome outcome) {
        return results.count(outcome);
    }

    /** The last reload that was not a dry run. */
    public Results.@Nullable Completed last() {
        return history().stream().findFirst().orElse(null);
    }

    /** The last few, the latest first. */
    public List<Results.Completed> history() {
        return results.history();
    }
}
