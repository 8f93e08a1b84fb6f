package dev.rcu.spring.source;

import java.time.Duration;
import java.util.Optional;
import org.springframework.core.env.PropertySource;

/**
 * One property source, for operators.
 *
 * @param followed whether a reload brings its changes to protected beans
 * @param lease how long its lease lasts, if it has one
 */
public record SourceStatus(String name, SourceKind kind, boolean followed, Optional<Duration> lease) {

    static SourceStatus of(PropertySource<?> source, Snapshot snapshot, Origins origins) {
        SourceKind kind = origins.unfollowed.includes(source) ? SourceKind.FIXED : kindOf(source, snapshot);
        Optional<Duration> lease = Optional.<PropertySource<?>>ofNullable(
                        Contents.named(snapshot.production.loaded(), source.getName()))
                .flatMap(loaded -> origins.lessor().flatMap(known -> known.timeLeft(loaded)));
        return new SourceStatus(Fault.withoutCredentials(source.getName()), kind, kind != SourceKind.FIXED, lease);
    }

    private static SourceKind kindOf(PropertySource<?> source, Snapshot snapshot) {
        Source own = snapshot.source(source.getName());
        if (own != null) {
            return own.kind;
        }
        if (snapshot.annotated.seemsToInclude(source)) {
            return SourceKind.READ_AGAIN;
        }
        return LiveValues.canChange(source) ? SourceKind.LIVE : SourceKind.FIXED;
    }
}
