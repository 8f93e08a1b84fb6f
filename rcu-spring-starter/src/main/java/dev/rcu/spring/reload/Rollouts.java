package dev.rcu.spring.reload;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.ReloadResult.Outcome;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.reload.Turns.Attempt;
import dev.rcu.spring.rollout.RolloutSettings;
import dev.rcu.spring.rollout.TrafficSplit;
import dev.rcu.spring.rollout.Trial;
import dev.rcu.spring.rollout.Verdict;
import dev.rcu.spring.rollout.Verdict.Kind;
import dev.rcu.spring.source.Fault;
import dev.rcu.spring.source.Memory;
import dev.rcu.spring.source.Rejection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * Takes changes live, by way of a trial if they ask for one, and takes them back. A verdict stops the traffic at once,
 * wherever it is reached. What follows from it is done here, within a turn.
 */
public final class Rollouts {

    private static final Log log = LogFactory.getLog(Reloader.class);

    private final Generations generations;
    private final Turns turns;
    private final Results results;
    private final TrafficSplit traffic;
    private final Supplier<RolloutSettings> settings;
    private final BooleanSupplier closing;
    private final Setbacks setbacks = new Setbacks();
    private final List<BiConsumer<Change, Kind>> observers = new CopyOnWriteArrayList<>();
    private final Map<Rollout.State, Long> counts = new ConcurrentHashMap<>();
    private volatile @Nullable Running running;
    private volatile @Nullable Rollout ended;
    private volatile @Nullable Previous previous;

    Rollouts(
            Generations generations,
            Turns turns,
            Results results,
            TrafficSplit traffic,
            Supplier<RolloutSettings> settings,
            BooleanSupplier closing) {
        this.generations = generations;
        this.turns = turns;
        this.results = results;
        this.traffic = traffic;
        this.settings = settings;
        this.closing = closing;
    }

    /** Call this within a turn. */
    Attempt read(Order order) {
        carryOutVerdict();
        Running before = running;
        Intake intake = new Intake(this, setbacks, order, settings, before == null ? null : before.change);
        Attempt attempt = turns.reload(order, intake);
        Change found = intake.found();
        if (found != null) {
            if (attempt.report().outcome() == Outcome.UNCHANGED
                    && before != null
                    && !found.fingerprint().includes(before.change.fingerprint())) {
                before.trial.decide(new Verdict(Kind.WITHDRAWN, "the sources no longer hold the change"));
                carryOutVerdict();
            }
            setbacks.noteReading(found.fingerprint());
            if (intake.isReportedElsewhere()) {
                setbacks.note(found);
            }
        }
        return attempt;
    }

    Report begin(Candidate candidate, Change change, Report ifPromoted, RolloutSettings steps) {
        makeWay();
        long salt = change.fingerprint().mark().hashCode();
        Trial trial = new Trial(steps, generations.views(), change.keys(), salt);

        running = new Running(trial, candidate, change, ifPromoted);
        candidate.beginTrial();
        trial.moveTo(candidate.number());
        traffic.begin(trial, generations.patience(), () -> turns.take(Trigger.PROMOTION, this::carryOutVerdict));

        return ifPromoted.onTrial(newest());
    }

    /** Makes a change live that has had no trial. */
    Report publish(Candidate candidate, Change change, Report report) {
        makeWay();
        goLive(candidate, change, report);
        return report;
    }

    /** The trial may have had its verdict while the next change was built. That was built on the live generation. */
    private void makeWay() {
        Running current = running;
        if (current != null) {
            Verdict replaced = new Verdict(Kind.WITHDRAWN, "a later change has taken its place");
            if (current.trial.decide(replaced)
                    || requireNonNull(current.trial.verdict()).kind() == Kind.PROMOTED) {
                drop(current, replaced);
            } else {
                carryOutVerdict();
            }
        }
    }

    private void drop(Running current, Verdict verdict) {
        current.candidate.close();
        traffic.end();
        ended = Rollout.of(Rollout.State.ROLLED_BACK, current.trial, current.change, verdict.cause());
        running = null;
    }

    private void goLive(Candidate candidate, Change change, Report report) {
        try (candidate) {
            if (!change.fingerprint().isEmpty()) {
                previous = new Previous(
                        generations.sources().remember(generations.newestSnapshot(), true), change, report);
            }
            candidate.publish();
        }
        generations.sources().goLive(generations.newestSnapshot());
        setbacks.noteLive(change);
    }

    /** Call this within a turn. Does nothing unless a trial has a verdict. */
    @CanIgnoreReturnValue
    private Report carryOutVerdict() {
        Running current = running;
        Verdict verdict = current == null ? null : current.trial.verdict();
        if (current == null || verdict == null || (verdict.kind() == Kind.PROMOTED && closing.getAsBoolean())) {
            return Report.unchanged(newest());
        }
        if (verdict.kind() != Kind.PROMOTED) {
            return takeBack(current, verdict);
        }
        if (!current.candidate.isCurrent()) {
            return takeBack(current, new Verdict(Kind.STOPPED, "it could not be built again with a new lease"));
        }
        goLive(current.candidate, current.change, current.ifPromoted);
        end(current, Rollout.State.PROMOTED, verdict);
        log.info("Generation " + current.candidate.number() + " is promoted: " + verdict.cause());
        results.announce(Trigger.PROMOTION, current.ifPromoted);
        return current.ifPromoted;
    }

    private Report takeBack(Running current, Verdict verdict) {
        current.candidate.close();
        if (verdict.kind() != Kind.WITHDRAWN) {
            setbacks.note(current.change);
            observers.forEach(observer -> observer.accept(current.change, verdict.kind()));
        }
        end(current, Rollout.State.ROLLED_BACK, verdict);
        Fault fault = Fault.of("generation " + current.candidate.number() + " is rolled back: " + verdict.cause());
        Report report = Report.rejected(false, newest(), current.change.keys(), new Rejection(fault));
        results.announce(Trigger.ROLLBACK, report);
        return report;
    }

    private void end(Running current, Rollout.State state, Verdict verdict) {
        traffic.end();
        counts.merge(state, 1L, Long::sum);
        ended = Rollout.of(state, current.trial, current.change, verdict.cause());
        running = null;
    }

    /** Call this within a turn. The candidate is built again on the newest generation, and keeps its step and evidence. */
    void followLeases() {
        Running current = running;
        if (current == null) {
            return;
        }
        Memory wanted = generations.sources().remember(current.candidate.snapshot(), false);
        Outlet inItsPlace = new Outlet() {
            @Override
            public boolean isForATrial(Candidate candidate) {
                return true;
            }

            @Override
            public Report take(Candidate candidate, Report ifPromoted) {
                running = new Running(current.trial, candidate, current.change, ifPromoted);
                candidate.beginTrial();
                current.trial.moveTo(candidate.number());
                current.candidate.close();
                return ifPromoted.onTrial(newest());
            }
        };
        Report report = turns.reload(new Order(Trigger.LEASE, null, wanted, current.change.refreshing()), inItsPlace)
                .report();
        if (!report.trial() && !current.candidate.isCurrent()) {
            current.trial.decide(
                    new Verdict(Kind.STOPPED, "it could not be built again with a new lease: " + report.errors()));
        }
        carryOutVerdict();
    }

    /** Ends the trial, if there is one, without telling anybody. */
    void abandon() {
        Running current = running;
        if (current != null) {
            Verdict verdict = new Verdict(Kind.WITHDRAWN, "the application is shutting down");
            current.trial.decide(verdict);
            drop(current, verdict);
        }
    }

    /** The outcome is APPLIED if it was done, and UNCHANGED if there was no trial to promote. */
    public ReloadResult promote() {
        return turns.take(Trigger.PROMOTION, () -> {
            Running current = running;
            if (current != null) {
                current.trial.decide(new Verdict(Kind.PROMOTED, "an operator has promoted it"));
            }
            return carryOutVerdict();
        });
    }

    /** Ends the trial or, without one, builds the previous configuration again. The outcome is as above. */
    public ReloadResult rollBack() {
        return rollBack(change -> true, new Verdict(Kind.ROLLED_BACK, "an operator has asked for it"));
    }

    /** Keeps a change that another instance has rolled back from serving here, however far it has come. */
    public void stop(String mark, String cause) {
        setbacks.noteReported(mark);
        rollBack(change -> change.fingerprint().mark().equals(mark), new Verdict(Kind.STOPPED, cause));
    }

    @CanIgnoreReturnValue
    private Report rollBack(Predicate<Change> isMeant, Verdict verdict) {
        // Before the turn, which a slow reload may hold up.
        Running seen = running;
        boolean stopped = seen != null && isMeant.test(seen.change) && seen.trial.decide(verdict);
        return turns.take(Trigger.ROLLBACK, () -> {
            Running current = running;
            if (!stopped && current != null && isMeant.test(current.change)) {
                current.trial.decide(verdict);
            }
            if (carryOutVerdict().outcome() == Outcome.REJECTED || stopped) {
                return Report.applied(newest());
            }
            Previous wanted = previous;
            // One who comes just after the judge must not take back the change before, too.
            return wanted != null && running == null && setbacks.unmended() == null && isMeant.test(wanted.change)
                    ? restore(wanted, verdict)
                    : Report.unchanged(newest());
        });
    }

    private Report restore(Previous wanted, Verdict verdict) {
        long undone = newest();
        Order order = new Order(Trigger.ROLLBACK, null, wanted.memory, wanted.change.refreshing());
        Report report = turns.reload(order, Outlet.PUBLISHING).report().undoing(wanted.report);
        if (report.outcome() == Outcome.APPLIED) {
            previous = null;
            setbacks.note(wanted.change);
            observers.forEach(observer -> observer.accept(wanted.change, verdict.kind()));
            counts.merge(Rollout.State.ROLLED_BACK, 1L, Long::sum);
            ended = Rollout.undone(undone, wanted.change, verdict.cause());
        }
        results.announce(Trigger.ROLLBACK, report);
        return report;
    }

    private long newest() {
        return generations.views().newestNumber();
    }

    /** The observer is called within the rollback's turn, before its event, so it must not wait for anything. */
    public void onRollback(BiConsumer<Change, Kind> observer) {
        observers.add(observer);
    }

    public boolean isOnTrial() {
        return running != null;
    }

    /** The trial under way, or else the last trial or rollback. */
    public @Nullable Rollout last() {
        Running current = running;
        return current != null ? Rollout.of(Rollout.State.TRIAL, current.trial, current.change, null) : ended;
    }

    /** The change that has been rolled back, and that a restart would load. */
    public @Nullable Change setback() {
        return setbacks.unmended();
    }

    public long count(Rollout.State state) {
        return counts.getOrDefault(state, 0L);
    }

    private record Running(Trial trial, Candidate candidate, Change change, Report ifPromoted) {}

    /** The configuration before the live one, the change that took its place, and what came of that. */
    private record Previous(Memory memory, Change change, Report report) {}
}
