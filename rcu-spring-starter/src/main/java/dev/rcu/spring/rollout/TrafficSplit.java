package dev.rcu.spring.rollout;

import dev.rcu.spring.RcuFailureRule;
import dev.rcu.spring.RcuJudge;
import dev.rcu.spring.reader.Request;
import dev.rcu.spring.section.Pin;
import dev.rcu.spring.section.ThreadViews;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.util.StringUtils;

/** Sends each new request to one side of the trial, if there is one. Nothing here waits. */
public final class TrafficSplit {

    private static final int PERCENT = 100;

    /** The user agents of probes, which may ask for any path. */
    private static final List<String> PROBES =
            List.of("kube-probe/", "ELB-HealthChecker/", "GoogleHC/", "Consul Health Check", "Envoy/HC");

    private final ThreadViews views;
    private final ObjectProvider<RcuJudge> judges;
    private final ObjectProvider<RcuFailureRule> rules;
    private volatile @Nullable Trial trial;
    private volatile List<RcuFailureRule> failureRules = List.of();

    public TrafficSplit(ThreadViews views, ObjectProvider<RcuJudge> judges, ObjectProvider<RcuFailureRule> rules) {
        this.views = views;
        this.judges = judges;
        this.rules = rules;
    }

    /**
     * Begins a trial, in place of any other.
     *
     * @param patience how long a judge may take
     * @param onVerdict runs on the trial's thread
     */
    public void begin(Trial next, Duration patience, Runnable onVerdict) {
        failureRules =
                rules.orderedStream().<RcuFailureRule>map(GuardedRule::new).toList();
        next.begin(judges.orderedStream().toList(), patience, onVerdict);
        trial = next;
    }

    public void end() {
        trial = null;
    }

    public boolean isOnTrial() {
        return trial != null;
    }

    /** Null if the request is no part of a trial. Otherwise the caller must end the visit, and close its pin. */
    public @Nullable Visit admit(Request request, Caller caller) {
        Trial current = trial;
        if (current == null || current.settings.isExcluded().test(request.path()) || isProbe(caller)) {
            return null;
        }
        long client = clientOf(caller, current);
        int share = current.share();
        int place = client == Evidence.ANYBODY
                ? ThreadLocalRandom.current().nextInt(PERCENT)
                : (int) Long.remainderUnsigned(client, PERCENT);
        boolean onCandidate = place < share;
        // Until a promotion has been carried out, the candidate keeps its clients.
        Pin pin = onCandidate ? views.pinOnTrial(request) : views.pin(request);
        Judge.Ticket ticket = current.verdict() == null
                ? current.judge.admit(onCandidate, share / (double) PERCENT, client, pin::isHandicapped)
                : null;
        return new Visit(request, pin, ticket, failureRules);
    }

    private static boolean isProbe(Caller caller) {
        String agent = caller.header("User-Agent");
        if (agent != null) {
            for (String probe : PROBES) {
                if (agent.startsWith(probe)) {
                    return true;
                }
            }
        }
        return false;
    }

    private static long clientOf(Caller caller, Trial trial) {
        String header = trial.settings.stickyHeader();
        String cookie = trial.settings.stickyCookie();
        String key = header == null ? null : caller.header(header);
        if (!StringUtils.hasLength(key) && cookie != null) {
            key = caller.cookie(cookie);
        }
        return key == null || key.isEmpty() ? Evidence.ANYBODY : hash(key, trial.salt);
    }

    /** The same in every JVM, and well mixed even for keys that are counted up. */
    static long hash(String key, long salt) {
        long hash = salt;
        for (int i = 0; i < key.length(); i++) {
            hash = (hash ^ key.charAt(i)) * 0x9E3779B97F4A7C15L;
            hash ^= hash >>> 29;
        }
        hash *= 0xBF58476D1CE4E5B9L;
        hash ^= hash >>> 32;
        return hash == Evidence.ANYBODY ? 1 : hash;
    }
}
