package dev.rcu.spring.reload;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.rollout.RolloutSettings;
import dev.rcu.spring.source.Changes;
import dev.rcu.spring.source.Fault;
import dev.rcu.spring.source.Fingerprint;
import dev.rcu.spring.source.Rejection;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The way of one reading of the sources: nowhere if it is nothing new, and else on trial or straight to publication. */
final class Intake implements Outlet {

    private final Rollouts rollouts;
    private final Setbacks setbacks;
    private final Order order;
    private final Supplier<RolloutSettings> settingsOfThisThread;
    private final @Nullable Fingerprint onTrial;

    // Written by the building thread, which after a timeout nobody listens to.
    private volatile @Nullable Change found;
    private volatile @Nullable RolloutSettings settings;
    private volatile boolean reportedElsewhere;

    Intake(
            Rollouts rollouts,
            Setbacks setbacks,
            Order order,
            Supplier<RolloutSettings> settingsOfThisThread,
            @Nullable Change onTrial) {
        this.rollouts = rollouts;
        this.setbacks = setbacks;
        this.order = order;
        this.settingsOfThisThread = settingsOfThisThread;
        this.onTrial = onTrial == null ? null : onTrial.fingerprint();
    }

    /** What the sources hold, if they could be read. */
    @Nullable
    Change found() {
        return found;
    }

    boolean isReportedElsewhere() {
        return reportedElsewhere;
    }

    @Override
    public boolean wants(Changes changes) {
        Fingerprint fingerprint = changes.fingerprint();
        found = new Change(fingerprint, changes.keys(), order.refreshing());
        if (onTrial != null && onTrial.isSameAs(fingerprint)) {
            return false;
        }
        // A refresh is no such request: a bus or a watch may send one for any reason.
        if (order.trigger() == Trigger.REQUEST) {
            return true;
        }
        boolean known = setbacks.isUnmended(fingerprint);
        if (known && !order.trigger().isAskedFor()) {
            return false;
        }
        if (known || setbacks.isReported(fingerprint)) {
            reportedElsewhere = !known;
            throw new Rejection(Fault.of("this change has been rolled back" + (known ? "" : " on another instance")
                    + "; correct it, or POST /actuator/rcureload to try it again"));
        }
        return true;
    }

    /** New credentials are nobody's change, and the old ones will not last. */
    @Override
    public boolean isForATrial(Candidate candidate) {
        RolloutSettings own = candidate.ask(settingsOfThisThread);
        settings = own.steps().isEmpty() || requireNonNull(found).fingerprint().isEmpty() ? null : own;
        return settings != null;
    }

    @Override
    public Report take(Candidate candidate, Report ifPublished) {
        Change change = requireNonNull(found);
        RolloutSettings trial = settings;
        return trial == null
                ? rollouts.publish(candidate, change, ifPublished)
                : rollouts.begin(candidate, change, ifPublished, trial);
    }
}
