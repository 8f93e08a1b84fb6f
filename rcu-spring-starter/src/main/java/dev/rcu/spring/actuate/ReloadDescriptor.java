package dev.rcu.spring.actuate;

import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.reload.Reloader;
import dev.rcu.spring.reload.Results;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;

/** A reload as JSON. */
public record ReloadDescriptor(
        String outcome,
        boolean dryRun,
        boolean trial,
        String at,
        long generation,
        List<String> changedKeys,
        List<String> rebuilt,
        List<String> restartRequired,
        List<ReloadResult.Problem> errors,
        List<ReloadResult.Problem> warnings)
        implements OperationResponseBody {

    public static ReloadDescriptor of(Instant at, ReloadResult result) {
        return new ReloadDescriptor(
                result.outcome().name(),
                result.dryRun(),
                result.trial(),
                at.toString(),
                result.generation(),
                result.changedKeys(),
                result.rebuilt(),
                result.restartRequired(),
                result.errors(),
                result.warnings());
    }

    public int httpStatus() {
        return errors.isEmpty() ? 200 : 422;
    }

    static @Nullable ReloadDescriptor lastOf(Reloader reloader) {
        Results.Completed last = reloader.last();
        return last == null ? null : of(last.at(), last.result());
    }
}
