package dev.rcu.spring.reload;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rcu.spring.build.Builder;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.source.Fault;
import dev.rcu.spring.source.Rejection;
import dev.rcu.spring.source.Stamp;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ConfigurableApplicationContext;

/** Has all that changes the generations take turns, between start-up and shutdown. */
final class Turns {

    private final Builder builder;
    private final Generations generations;
    private final ConfigurableApplicationContext context;
    private final Guards guards;
    private final Results results;
    private final ReentrantLock turn = new ReentrantLock(true);

    /** Why no reload may run now. */
    private volatile @Nullable String refusal = "the application is still starting";

    Turns(Builder builder, ConfigurableApplicationContext context, Guards guards, Results results) {
        this.builder = builder;
        this.generations = builder.generations();
        this.context = context;
        this.guards = guards;
        this.results = results;
    }

    /** Runs {@code work} in its turn, and then publishes the events that it has left. */
    @CanIgnoreReturnValue
    Report take(Trigger trigger, Supplier<Report> work) {
        if (builder.isBuildingOnThisThread()) {
            return refused(trigger, "a bean cannot start a reload while it is being built");
        }
        turn.lock();
        try {
            String reason = refusal;
            return reason != null ? refused(trigger, reason) : work.get();
        } finally {
            turn.unlock();
            results.publish(trigger.isAskedFor());
        }
    }

    private Report refused(Trigger trigger, String reason) {
        return Report.rejected(
                trigger == Trigger.DRY_RUN,
                generations.views().newestNumber(),
                List.of(),
                new Rejection(Fault.of(reason)));
    }

    /** Call this within a turn. */
    Attempt reload(Order order, Outlet outlet) {
        // Asked for late, since the registry's meters include ours.
        ObservationRegistry registry =
                context.getBeanProvider(ObservationRegistry.class).getIfUnique(() -> ObservationRegistry.NOOP);
        Observation observation = Observation.createNotStarted("rcu.reload", registry)
                .lowCardinalityKeyValue("trigger", order.trigger().tag)
                .lowCardinalityKeyValue("outcome", "none")
                .start();
        try (Observation.Scope scope = observation.openScope()) {
            Reload reload = new Reload(builder, context, guards, order, outlet);
            Report report = reload.run();
            observation
                    .lowCardinalityKeyValue("outcome", report.outcome().name())
                    .highCardinalityKeyValue("generation", String.valueOf(report.generation()));
            generations.sources().goLive(generations.newestSnapshot());
            return new Attempt(reload.stamp(), report);
        } finally {
            observation.stop();
        }
    }

    void open() {
        refusal = null;
    }

    /** Refuses further turns, gives the one under way until the timeout to finish, and then runs {@code last}. */
    void shut(Duration timeout, Runnable last) throws InterruptedException {
        refusal = "the application is shutting down";
        boolean locked = false;
        try {
            locked = turn.tryLock(TimeUnit.NANOSECONDS.convert(timeout), TimeUnit.NANOSECONDS);
        } finally {
            last.run();
            if (locked) {
                turn.unlock();
            }
        }
    }

    /** @param files those that the reload read, if it got that far */
    record Attempt(@Nullable Stamp files, Report report) {}
}
