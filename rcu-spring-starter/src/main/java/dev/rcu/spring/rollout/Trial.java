package dev.rcu.spring.rollout;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rcu.spring.RcuJudge;
import dev.rcu.spring.section.ThreadViews;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * One change on its way through the steps, until the first verdict. Whoever reaches one against the change takes the
 * candidate out of service there and then, without waiting. The rest of a judge's verdict is left to the trial's own thread.
 */
public final class Trial {

    private static final long TICK = TimeUnit.MILLISECONDS.toNanos(20);

    /** Below this many requests, a promotion says how few it rests on. */
    private static final int FEW = 100;

    final RolloutSettings settings;
    final Judge judge;

    /** So that each change is tried on other clients, and on the same ones all over a fleet. */
    final long salt;

    private final ThreadViews views;
    private final List<String> changedKeys;
    private final Instant began = Instant.now();
    private final AtomicReference<@Nullable Decision> decision = new AtomicReference<>();
    private volatile @Nullable Thread thread;
    private volatile long generation;
    private volatile int step;

    public Trial(RolloutSettings settings, ThreadViews views, List<String> changedKeys, long salt) {
        this.settings = settings;
        this.views = views;
        this.changedKeys = changedKeys;
        this.salt = salt;
        this.judge = new Judge(System::nanoTime, this::object);
    }

    /** Says which generation is the candidate: at first, and again if a new lease has had it rebuilt. */
    public void moveTo(long candidate) {
        generation = candidate;
        judge.coolDown();
        // Of this and reach(), at least one sees the other's store.
        withdrawIfCondemned();
    }

    void begin(List<RcuJudge> judges, Duration patience, Runnable onVerdict) {
        Panel panel = new Panel(judges, patience, this::soFar, this::object);
        Thread own = new Thread(null, () -> runUntil(panel, onVerdict), "rcu-trial", 0, false);
        own.setDaemon(true);
        thread = own;
        own.start();
    }

    private void runUntil(Panel panel, Runnable onVerdict) {
        try {
            goThroughTheSteps(panel);
        } catch (RuntimeException | Error e) {
            reach(
                    new Verdict(
                            Verdict.Kind.STOPPED,
                            "judging it failed with " + e.getClass().getName()),
                    true);
        }
        if (requireNonNull(decision.get()).byAJudge) {
            onVerdict.run();
        }
    }

    private void goThroughTheSteps(Panel panel) {
        long duration = TimeUnit.NANOSECONDS.convert(settings.stepDuration());
        long stepBegan = System.nanoTime();
        boolean over = false;
        while (verdict() == null) {
            LockSupport.parkNanos(this, TICK);
            long now = System.nanoTime();
            judge.sweep();
            panel.sitIfDue(now);
            if (over) {
                promoteIfAllIsHeard(panel, stepBegan);
            } else if (now - stepBegan >= duration && verdict() == null) {
                boolean last = step == settings.steps().size() - 1;
                over = last && judge.candidate().requests() >= settings.minRequests();
                stepBegan = last && !over ? stepBegan : now;
                step = last ? step : step + 1;
            }
        }
    }

    private void promoteIfAllIsHeard(Panel panel, long ended) {
        if (!judge.awaitsRequestsFrom(ended) && panel.hasSatSince(ended)) {
            judge.sumUp();
            RcuJudge.Side side = judge.candidate();
            String cause = "its steps have passed, with %s%d request%s on the candidate, of which %d failed"
                    .formatted(
                            side.requests() < FEW ? "only " : "",
                            side.requests(),
                            side.requests() == 1 ? "" : "s",
                            side.failures());
            reach(new Verdict(Verdict.Kind.PROMOTED, cause), true);
        }
    }

    private void object(String cause) {
        reach(new Verdict(Verdict.Kind.ROLLED_BACK, cause), true);
    }

    /** Returns whether this is the first verdict, which the caller must then carry out. Never waits. */
    @CanIgnoreReturnValue
    public boolean decide(Verdict verdict) {
        return reach(verdict, false);
    }

    @CanIgnoreReturnValue
    private boolean reach(Verdict verdict, boolean byAJudge) {
        boolean first = decision.compareAndSet(null, new Decision(verdict, byAJudge));
        withdrawIfCondemned();
        LockSupport.unpark(thread);
        return first;
    }

    private void withdrawIfCondemned() {
        Verdict reached = verdict();
        if (reached != null && reached.kind() != Verdict.Kind.PROMOTED) {
            views.endTrial(generation);
        }
    }

    public @Nullable Verdict verdict() {
        Decision made = decision.get();
        return made == null ? null : made.verdict;
    }

    /** In percent. */
    public int share() {
        return settings.steps().get(step);
    }

    public Instant began() {
        return began;
    }

    public RcuJudge.Trial soFar() {
        return new RcuJudge.Trial(generation, changedKeys, share(), judge.live(), judge.candidate());
    }

    private record Decision(Verdict verdict, boolean byAJudge) {}
}
