package dev.rcu.spring.reload;

import dev.rcu.spring.RcuJudge;
import dev.rcu.spring.rollout.Trial;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How far a change has come.
 *
 * @param generation the candidate's, or the one that an operator has rolled back
 * @param share the percentage of requests that the candidate gets, or got last
 * @param cause why it has ended
 */
public record Rollout(
        State state,
        long generation,
        @Nullable String version,
        String began,
        List<String> changedKeys,
        int share,
        RcuJudge.Side live,
        RcuJudge.Side candidate,
        @Nullable String cause) {

    public enum State {
        TRIAL,
        PROMOTED,
        ROLLED_BACK
    }

    static Rollout of(State state, Trial trial, Change change, @Nullable String cause) {
        RcuJudge.Trial soFar = trial.soFar();
        return new Rollout(
                state,
                soFar.generation(),
                change.fingerprint().version(),
                trial.began().toString(),
                change.keys(),
                soFar.share(),
                soFar.live(),
                soFar.candidate(),
                cause);
    }

    /** Of a change that had all requests. */
    static Rollout undone(long generation, Change change, String cause) {
        RcuJudge.Side uncounted = new RcuJudge.Side(0, 0);
        return new Rollout(
                State.ROLLED_BACK,
                generation,
                change.fingerprint().version(),
                Instant.now().toString(),
                change.keys(),
                100,
                uncounted,
                uncounted,
                cause);
    }
}
