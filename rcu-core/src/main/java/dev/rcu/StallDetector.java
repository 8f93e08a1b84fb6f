package dev.rcu;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Watches a busy domain from the timer, since the executors may be what is stuck. It stops ticking when the domain goes
 * idle.
 */
final class StallDetector {

    private static final long UNSET = Long.MAX_VALUE;
    private static final int MAX_HOLDOUTS = 32;
    private static final int MAX_RECENT = 16;
    private static final int BACK_OFF = 3;
    private static final long MIN_TICK = TimeUnit.MILLISECONDS.toNanos(5);
    private static final long MAX_TICK = TimeUnit.SECONDS.toNanos(1);

    private final Engine engine;
    private final LongSupplier clock;
    private final long interruptAfter;
    private final AtomicBoolean ticking = new AtomicBoolean();
    private final Alarm alarm = new Alarm(this::onAlarm);
    private final AtomicLong detected = new AtomicLong();
    private final ReentrantLock lock = new HeadroomLock();

    /** By the identity of what is stuck: a grace period, a submission or a callback. */
    @GuardedBy("lock")
    private Map<Object, Episode> current = Map.of();

    @GuardedBy("lock")
    private final Deque<Stall> recent = new ArrayDeque<>();

    /** Callbacks are not timed, which would cost more than most of them do. This is when each was first seen. */
    @GuardedBy("lock")
    private Map<Long, Long> callbacksSeenAt = Map.of();

    private volatile long timeout;

    private final long expeditedTimeout;
    private volatile boolean suppressed;

    /** The grace period whose holdouts have been interrupted. Even, so none at first. */
    @GuardedBy("lock")
    private long interruptedIn;

    StallDetector(Engine engine, Options options) {
        this.engine = engine;
        this.clock = options.clock;
        this.timeout = nanos(options.stallTimeout);
        this.expeditedTimeout = nanos(options.expeditedStallTimeout);
        this.interruptAfter = nanos(options.interruptAfter);
    }

    private static long nanos(@Nullable Duration duration) {
        return duration == null ? UNSET : TimeUnit.NANOSECONDS.convert(duration);
    }

    void suppress(boolean suppress) {
        suppressed = suppress;
    }

    /** The timeout for the grace period in progress. */
    private long readerTimeout() {
        return (expeditedTimeout != UNSET && engine.gracePeriods.isExpedited()) ? expeditedTimeout : timeout;
    }

    boolean shouldReadersHurry() {
        return engine.gracePeriods.isUrgent(readerTimeout() / 2);
    }

    void setTimeout(Duration timeout) {
        this.timeout = nanos(timeout);
    }

    long detected() {
        return detected.get();
    }

    void arm() {
        long shortest = Math.min(timeout, Math.min(expeditedTimeout, interruptAfter));
        alarm.setIfUnset(Math.max(MIN_TICK, Math.min(MAX_TICK, shortest / 8)));
    }

    /** For a domain that has been closed and drained. */
    void stop() {
        alarm.cancel();
    }

    /** The alarm is unset by now, and work is marked before arm() looks at it, so one of the two sees the other. */
    private void onAlarm() {
        if (engine.isBusy()) {
            arm();
            engine.nudge();
        }
        if (ticking.compareAndSet(false, true)) {
            try {
                Couriers.run(this::tick);
            } catch (Throwable failure) {
                ticking.set(false);
                throw failure;
            }
        }
    }

    private void tick() {
        try {
            stalls();
            interruptOverdueHoldouts();
        } catch (Error passing) {
            arm();
        } finally {
            ticking.set(false);
        }
    }

    private void interruptOverdueHoldouts() {
        lock.lock();
        try {
            GracePeriods.Blocked blocked = engine.gracePeriods.blockedFor(interruptAfter);
            if (blocked != null && blocked.gpSeq() != interruptedIn) {
                interruptedIn = blocked.gpSeq();
                blocked.sections().forEach(Holdouts.Section::interrupt);
            }
        } finally {
            lock.unlock();
        }
    }

    /** Looks now. Returns the ongoing stalls, then the recent ones, newest first. */
    List<Stall> stalls() {
        lock.lock();
        try {
            long now = clock.getAsLong();
            Map<Object, Episode> previous = new LinkedHashMap<>(current);
            Map<Object, Episode> ongoing = new LinkedHashMap<>();
            for (Sighting sighting : look(now)) {
                Episode episode = previous.remove(sighting.subject);
                if (episode == null) {
                    episode = new Episode(
                            Instant.now().minusNanos(now - sighting.since),
                            sighting.kind == Stall.Kind.READER ? readerTimeout() : timeout);
                    detected.incrementAndGet();
                }
                episode.update(sighting, now - sighting.since);
                ongoing.put(sighting.subject, episode);
            }
            current = ongoing;
            for (Episode over : previous.values()) {
                recent.addFirst(requireNonNull(over.latest).ended());
            }
            while (recent.size() > MAX_RECENT) {
                recent.removeLast();
            }
            List<Stall> stalls = new ArrayList<>();
            ongoing.values().forEach(episode -> stalls.add(requireNonNull(episode.latest)));
            stalls.addAll(recent);
            return List.copyOf(stalls);
        } finally {
            lock.unlock();
        }
    }

    @GuardedBy("lock")
    private List<Sighting> look(long now) {
        long limit = timeout;
        List<Sighting> sightings = new ArrayList<>();
        GracePeriods.Blocked blocked = engine.gracePeriods.blockedFor(readerTimeout());
        if (blocked != null) {
            List<Stall.Holdout> readers = blocked.sections().stream()
                    .limit(MAX_HOLDOUTS)
                    .<Stall.Holdout>map(Holdouts.Section::identify)
                    .toList();
            int count = blocked.sections().size();
            sightings.add(new Sighting(blocked.gpSeq(), Stall.Kind.READER, blocked.since(), readers, count));
        }
        for (Worker worker : engine.workers) {
            Worker.Submission task = worker.submission();
            if (task != null && task.waited() >= limit) {
                sightings.add(
                        new Sighting(task, Stall.Kind.EXECUTOR, now - task.waited(), List.of(task.identify()), 1));
            }
        }
        Map<Long, Long> seenAt = new HashMap<>();
        for (CallbackRunner.Running callback : engine.runner.running()) {
            long since = callbacksSeenAt.getOrDefault(callback.number(), now);
            seenAt.put(callback.number(), since);
            if (now - since >= limit) {
                Object subject = List.of(Stall.Kind.CALLBACK, callback.number());
                sightings.add(new Sighting(subject, Stall.Kind.CALLBACK, since, List.of(callback.identify()), 1));
            }
        }
        callbacksSeenAt = seenAt;
        sightings.removeIf(sighting -> suppressed && sighting.kind != Stall.Kind.EXECUTOR);
        return sightings;
    }

    private record Sighting(Object subject, Stall.Kind kind, long since, List<Stall.Holdout> holdouts, int count) {}

    /** One stall, from its detection to its end. */
    private final class Episode {

        private final Instant since;
        private long interval;
        private long nextReportAtAge;
        private @Nullable StallReport latest;

        Episode(Instant since, long timeout) {
            this.interval = timeout;
            this.since = since;
        }

        void update(Sighting sighting, long age) {
            StallReport report = new StallReport(
                    engine.name,
                    sighting.kind,
                    true,
                    since,
                    Duration.ofNanos(age),
                    engine.sequence.get(),
                    engine.pendingCallbacks(),
                    sighting.holdouts,
                    sighting.count);
            latest = report;
            if (age >= nextReportAtAge) {
                interval *= BACK_OFF;
                nextReportAtAge = age + interval;
                FlightEvents.stall(report);
                engine.reportLater(listener -> listener.onStall(report));
            }
        }
    }
}
