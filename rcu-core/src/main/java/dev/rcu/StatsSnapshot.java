package dev.rcu;

import dev.rcu.RcuStats.Segment;
import java.time.Duration;
import java.util.Map;

record StatsSnapshot(
        long gpSeq,
        long gpSeqNeeded,
        long gracePeriods,
        Duration gracePeriodTime,
        int activeReaders,
        Map<RcuStats.Segment, Long> segments,
        long invokedCallbacks,
        long failedCallbacks,
        long detectedStalls,
        RcuStats.Ordering ordering)
        implements RcuStats {

    @Override
    public long pendingCallbacks(Segment segment) {
        return segments.getOrDefault(segment, 0L);
    }
}
