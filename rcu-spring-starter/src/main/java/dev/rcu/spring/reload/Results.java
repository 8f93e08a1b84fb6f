package dev.rcu.spring.reload;

import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.ReloadResult.Outcome;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** What has come of reloads: counts, logs and remembers each result, and tells those who listen. */
public final class Results {

    private static final Log log = LogFactory.getLog(Reloader.class);
    private static final int REMEMBERED = 20;

    private final Announcer announcer;
    private final Map<Outcome, Long> counts = new ConcurrentHashMap<>();
    private final List<Consumer<ReloadResult>> observers = new CopyOnWriteArrayList<>();

    /** The latest first. Replaced within a turn. */
    private volatile List<Completed> history = List.of();

    Results(Announcer announcer) {
        this.announcer = announcer;
    }

    /** Call this within a turn. Of a trial, the application hears only the verdict. */
    void announce(Trigger trigger, Report report) {
        history = Stream.concat(Stream.of(new Completed(Instant.now(), trigger, report)), history.stream())
                .limit(REMEMBERED)
                .toList();
        if (report.outcome() == Outcome.REJECTED || !report.warnings().isEmpty()) {
            log.warn(report);
        } else if (report.outcome() == Outcome.APPLIED) {
            log.info(report);
        } else {
            log.debug(report);
        }
        if (!report.trial()) {
            counts.merge(report.outcome(), 1L, Long::sum);
            observers.forEach(observer -> announcer.tell(observer, report));
            announcer.add(report);
        }
    }

    /** Call this after a turn. */
    void publish(boolean onThisThread) {
        if (onThisThread) {
            announcer.publish();
        } else {
            announcer.publishAside();
        }
    }

    void observe(Consumer<ReloadResult> observer) {
        observers.add(observer);
    }

    long count(Outcome outcome) {
        return counts.getOrDefault(outcome, 0L);
    }

    List<Completed> history() {
        return history;
    }

    public record Completed(Instant at, Trigger trigger, ReloadResult result) {}
}
