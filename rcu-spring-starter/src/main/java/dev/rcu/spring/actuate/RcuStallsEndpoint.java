package dev.rcu.spring.actuate;

import dev.rcu.Stall;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;

/** {@code GET /actuator/rcustalls}: who is holding up a domain, and who did lately. */
@Endpoint(id = "rcustalls")
public final class RcuStallsEndpoint {

    private final Domains domains;

    public RcuStallsEndpoint(Domains domains) {
        this.domains = domains;
    }

    @ReadOperation
    public Stalls stalls() {
        List<Stall> stalls = domains.stalls();
        return new Stalls(
                stalls.stream()
                        .filter(Stall::ongoing)
                        .map(RcuStallsEndpoint::describe)
                        .toList(),
                stalls.stream()
                        .filter(stall -> !stall.ongoing())
                        .map(RcuStallsEndpoint::describe)
                        .toList());
    }

    private static Entry describe(Stall stall) {
        List<Holdout> holdouts = stall.holdouts().stream()
                .map(holdout -> new Holdout(
                        holdout.description(),
                        holdout.thread(),
                        holdout.stack().stream()
                                .map(StackTraceElement::toString)
                                .toList()))
                .toList();
        return new Entry(
                stall.domain(),
                stall.kind().name(),
                stall.since().toString(),
                stall.duration().toMillis(),
                stall.gpSeq(),
                stall.pendingCallbacks(),
                stall.holdoutCount(),
                holdouts);
    }

    public record Stalls(List<Entry> current, List<Entry> recent) implements OperationResponseBody {}

    public record Entry(
            String domain,
            String kind,
            String since,
            long durationMillis,
            long gpSeq,
            long pendingCallbacks,
            int holdoutCount,
            List<Holdout> holdouts) {}

    public record Holdout(String description, @Nullable String thread, List<String> stack) {}
}
