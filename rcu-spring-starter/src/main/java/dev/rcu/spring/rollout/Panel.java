package dev.rcu.spring.rollout;

import dev.rcu.spring.RcuJudge;
import dev.rcu.spring.generation.Errand;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The application's own judges. They sit on a thread of their own, so that one which hangs holds up no rollback. */
final class Panel {

    private static final long INTERVAL = TimeUnit.SECONDS.toNanos(1);

    private final List<RcuJudge> judges;
    private final long patience;
    private final Supplier<RcuJudge.Trial> trial;
    private final Consumer<String> objection;

    // Confined to the trial's thread.
    private @Nullable Errand sitting;
    private long satAt = System.nanoTime();

    Panel(List<RcuJudge> judges, Duration patience, Supplier<RcuJudge.Trial> trial, Consumer<String> objection) {
        this.judges = judges;
        this.patience = TimeUnit.NANOSECONDS.convert(patience);
        this.trial = trial;
        this.objection = objection;
    }

    void sitIfDue(long now) {
        if (isSitting()) {
            if (now - satAt > patience) {
                objection.accept("an RcuJudge has not answered within rcu.reload.timeout");
            }
        } else if (now - satAt >= INTERVAL) {
            sit(now);
        }
    }

    /** Whether all have answered after {@code time}. If they have not been asked since, they are now. */
    boolean hasSatSince(long time) {
        if (judges.isEmpty()) {
            return true;
        }
        if (!isSitting() && (sitting == null || satAt - time < 0)) {
            sit(System.nanoTime());
            return false;
        }
        return !isSitting();
    }

    private boolean isSitting() {
        return sitting != null && !sitting.isDone();
    }

    private void sit(long now) {
        satAt = now;
        if (!judges.isEmpty()) {
            sitting = Errand.start("rcu-judge", "Judging a trial", () -> judges.forEach(this::ask));
        }
    }

    private void ask(RcuJudge judge) {
        try {
            judge.objection(trial.get()).ifPresent(objection);
        } catch (Throwable thrown) {
            objection.accept("an RcuJudge threw " + Errand.describe(thrown));
        }
    }
}
