package dev.rcu.spring.reload;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.RcuCheck;
import dev.rcu.spring.ReloadResult.Outcome;
import dev.rcu.spring.ReloadResult.Problem;
import dev.rcu.spring.build.BuildFailure;
import dev.rcu.spring.build.Builder;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.source.Changes;
import dev.rcu.spring.source.ConfigSources;
import dev.rcu.spring.source.Fault;
import dev.rcu.spring.source.Rejection;
import dev.rcu.spring.source.Snapshot;
import dev.rcu.spring.source.Stamp;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.context.ConfigurableApplicationContext;

/** One attempt: read, compare, build aside and check on a thread that can be given up on; then hand over or discard. */
final class Reload {

    private static final long EMPTY_FILE_POLL_MILLIS = 20;

    private final Builder builder;
    private final Generations generations;
    private final ConfigurableApplicationContext context;
    private final Guards guards;
    private final Trigger trigger;
    private final boolean dryRun;

    private final Order order;
    private final Outlet outlet;

    // What a report needs even if the attempt fails or hangs.
    private volatile @Nullable Changes changes;
    private final List<Fault> warnings = new CopyOnWriteArrayList<>();
    private volatile @Nullable Stamp stamp;
    private volatile String step = "reading the sources";
    private volatile @Nullable Candidate underWay;

    Reload(Builder builder, ConfigurableApplicationContext context, Guards guards, Order order, Outlet outlet) {
        this.builder = builder;
        this.generations = builder.generations();
        this.context = context;
        this.guards = guards;
        this.trigger = order.trigger();
        this.dryRun = trigger == Trigger.DRY_RUN;
        this.order = order;
        this.outlet = outlet;
    }

    /** The files that it read, if it got that far. */
    @Nullable
    Stamp stamp() {
        return stamp;
    }

    Report run() {
        try {
            Optional<Candidate> prepared = prepareInTime();
            if (prepared.isEmpty()) {
                return report(Outcome.UNCHANGED, List.of(), List.of());
            }
            Candidate candidate = prepared.get();
            Report ifPublished;
            try {
                ifPublished = reportOn(candidate);
            } catch (RuntimeException | Error e) {
                candidate.close();
                throw e;
            }
            return outlet.take(candidate, ifPublished);
        } catch (Rejection rejection) {
            return Report.rejected(dryRun, generations.views().newestNumber(), changedKeys(), rejection);
        }
    }

    private Report reportOn(Candidate candidate) {
        if (context.isClosed()) {
            throw new Rejection(Fault.of("the application is shutting down"));
        }
        Set<ConfigurationPropertyName> used = generations.usedKeys();
        used.addAll(candidate.usedKeys());
        List<String> unused = new ArrayList<>(requireNonNull(changes).keysOutside(used));
        unused.removeAll(candidate.refreshedKeys());
        unused.addAll(candidate.restartRequired());
        warnings.addAll(candidate.warnings());
        return report(Outcome.APPLIED, candidate.rebuilt(), unused).at(candidate.number());
    }

    private Report report(Outcome outcome, List<String> rebuilt, List<String> unused) {
        long live = generations.views().newestNumber();
        List<Fault> hidden = Optional.ofNullable(changes).map(Changes::hidden).orElse(List.of());
        List<String> restartRequired = Stream.concat(
                        unused.stream(), hidden.stream().map(Fault::key).filter(Objects::nonNull))
                .distinct()
                .sorted()
                .toList();
        List<Problem> all =
                Stream.<Problem>concat(warnings.stream(), hidden.stream()).toList();
        return new Report(
                outcome,
                dryRun,
                live,
                outcome == Outcome.UNCHANGED ? List.of() : changedKeys(),
                rebuilt,
                restartRequired,
                List.of(),
                all,
                false,
                false);
    }

    private List<String> changedKeys() {
        return Optional.ofNullable(changes).map(Changes::keys).orElse(List.of());
    }

    private Optional<Candidate> prepareInTime() {
        CompletableFuture<Optional<Candidate>> result = new CompletableFuture<>();
        // As at a restart, the beans see none of the caller's thread-locals, such as its transaction.
        Thread thread = new Thread(null, () -> prepareInto(result), "rcu-reload", 0, false);
        thread.setDaemon(true);
        // The context's own answer is the calling thread's loader, which on a shared pool may be anybody's.
        thread.setContextClassLoader(context.getBeanFactory().getBeanClassLoader());
        thread.start();
        try {
            return guards.timeLimiter.executeFutureSupplier(() -> result);
        } catch (Rejection rejection) {
            throw rejection;
        } catch (Exception e) {
            // Before the interrupt moves it on.
            String where = whereItIs();
            if (result.cancel(false)) {
                thread.interrupt();
            } else if (!result.isCompletedExceptionally()) {
                result.join().ifPresent(Candidate::close);
            }
            if (e instanceof InterruptedException) {
                Thread.currentThread().interrupt();
                throw Rejection.retryable(Fault.of("the reload was interrupted"));
            }
            throw Rejection.retryable(Fault.of("the reload timed out (rcu.reload.timeout) while " + where
                    + "; what it has built is closed when it returns"));
        }
    }

    private String whereItIs() {
        Candidate candidate = underWay;
        String bean = candidate == null ? null : candidate.beanAtWork();
        return bean == null ? step : step + ", in bean '" + bean + "'";
    }

    private void prepareInto(CompletableFuture<Optional<Candidate>> result) {
        try {
            Optional<Candidate> candidate = prepare(result::isCancelled);
            if (!result.complete(candidate)) {
                candidate.ifPresent(this::discard);
            }
        } catch (Rejection rejection) {
            result.completeExceptionally(rejection);
        } catch (InterruptedException | RuntimeException | Error e) {
            result.completeExceptionally(new Rejection(
                    Fault.of("the reload failed with " + e.getClass().getName())));
        }
    }

    private void discard(Candidate candidate) {
        step = "closing the instances of a rejected configuration";
        // The interrupt that ended the build must not also cut its closing short.
        Thread.interrupted();
        candidate.close();
    }

    private Optional<Candidate> prepare(BooleanSupplier abandoned) throws InterruptedException {
        ConfigSources sources = generations.sources();
        Snapshot before = generations.newestSnapshot();
        builder.catchUp();
        Set<ConfigurationPropertyName> used = generations.usedKeys();
        ConfigSources.Read read = read(sources, before, used);
        stamp = read.stamp();
        Snapshot after = read.snapshot();
        Candidate candidate = null;
        try {
            candidate = candidateFor(read, before, used);
        } finally {
            if (candidate == null && after != null) {
                sources.release(after);
            }
        }
        return candidate == null
                ? Optional.empty()
                : Optional.of(build(candidate, before, requireNonNull(after), abandoned));
    }

    private ConfigSources.Read read(ConfigSources sources, Snapshot before, Set<ConfigurationPropertyName> used)
            throws InterruptedException {
        if (order.wanted() != null) {
            return sources.recall(order.wanted(), before, used);
        }
        if (trigger == Trigger.LEASE) {
            return sources.renew(before, used);
        }
        if (trigger.isAskedFor()) {
            awaitWholeFiles(sources, before);
        }
        return sources.read(before, used, guards.settings.emptyFilePeriod());
    }

    /** Null if there is nothing to build. Otherwise the candidate takes over the snapshot. */
    private @Nullable Candidate candidateFor(
            ConfigSources.Read read, Snapshot before, Set<ConfigurationPropertyName> used) {
        if (order.expected() != null && !order.expected().equals(read.stamp())) {
            return null;
        }
        Snapshot after = read.snapshot();
        if (after == null) {
            throw requireNonNull(read.rejection());
        }
        warnings.addAll(read.warnings());
        Changes found = generations.sources().compare(before, after, used);
        changes = found;
        boolean wanted = outlet.wants(found);
        if (trigger == Trigger.FILES ? !found.touchVersionedSources() : found.isEmpty()) {
            generations.sources().confirm(before, read.stamp());
            return null;
        }
        return wanted ? newCandidate(after, found) : null;
    }

    private Candidate build(Candidate candidate, Snapshot before, Snapshot after, BooleanSupplier abandoned) {
        ConfigSources sources = generations.sources();
        Changes found = requireNonNull(changes);
        try {
            underWay = candidate;
            step = "building the new instances";
            candidate.build();
            step = "running the checks";
            sources.settle(after, candidate.usedKeys());
            context.getBeansOfType(RcuCheck.class).forEach(candidate::check);
            if (!dryRun && !abandoned.getAsBoolean()) {
                step = "starting the new instances";
                candidate.start(context::isRunning, outlet.isForATrial(candidate));
            }
            step = "looking for old values";
            candidate.findOldValues(order.refreshing());
            warnings.addAll(Spelling.warnings(found, after, sources.askedKeys(), candidate.usedKeys()));
            return candidate;
        } catch (BuildFailure failure) {
            try {
                Class<?> type = context.containsBean(failure.bean()) ? context.getType(failure.bean()) : null;
                throw new Diagnosis(failure, type, before, after, found, sources).rejection();
            } finally {
                discard(candidate);
            }
        } catch (RuntimeException | Error e) {
            discard(candidate);
            throw e;
        }
    }

    /** Whoever asks for a reload has usually just saved, so only a file that looks half saved is waited for. */
    private void awaitWholeFiles(ConfigSources sources, Snapshot before) throws InterruptedException {
        Duration patience = guards.settings.emptyFilePeriod();
        Instant giveUp = Instant.now().plus(patience);
        while (sources.stamp()
                        .and(sources.stampGivenFiles(before))
                        .looksHalfSavedSince(before.files(), Instant.now().minus(patience))
                && Instant.now().isBefore(giveUp)) {
            Thread.sleep(EMPTY_FILE_POLL_MILLIS);
        }
    }

    private Candidate newCandidate(Snapshot after, Changes changes) {
        if (!guards.draining.tryAcquirePermission()) {
            throw Rejection.retryable(Fault.of(guards.settings.maxDraining()
                    + " old generations or timed-out builds are still open (rcu.reload.max-draining); "
                    + "look for a stalled reader, or a connection that was never closed"));
        }
        return builder.candidate(after, changes, guards.draining::onComplete);
    }
}
