package dev.rcu;

import java.time.Duration;
import java.time.Instant;
import java.util.List;

record StallReport(
        String domain,
        Stall.Kind kind,
        boolean ongoing,
        Instant since,
        Duration duration,
        long gpSeq,
        long pendingCallbacks,
        List<Stall.Holdout> holdouts,
        int holdoutCount)
        implements Stall {

    StallReport ended() {
        return new StallReport(domain, kind, false, since, duration, gpSeq, pendingCallbacks, holdouts, holdoutCount);
    }

    @Override
    public String toString() {
        String cause = switch (kind) {
            case READER -> "a read section has not closed";
            case EXECUTOR -> "an executor is not running its tasks";
            case CALLBACK -> "a callback has not returned";
        };
        StringBuilder text = new StringBuilder("RCU domain '%s' stalled for %d ms: %s (gp_seq %d, %d callbacks queued)."
                .formatted(domain, duration.toMillis(), cause, gpSeq, pendingCallbacks));
        holdouts.forEach(holdout -> text.append("\n  ").append(holdout));
        if (holdoutCount > holdouts.size()) {
            text.append("\n  and ").append(holdoutCount - holdouts.size()).append(" more");
        }
        return text.toString();
    }
}
