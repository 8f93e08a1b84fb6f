package dev.rcu;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * A set of readers, and the grace periods that wait for them. Domains are independent: a slow reader delays only its
 * own.
 *
 * <pre>{@code
 * try (RcuDomain rcu = RcuDomain.create("routes")) {
 *     RcuCell<Routes> routes = rcu.cell(Routes.load());
 *
 *     try (ReadSection section = rcu.read()) {
 *         routes.get().lookup(address);
 *     }
 *
 *     rcu.retire(routes.swap(Routes.load()));
 * }
 * }</pre>
 *
 * <p>For any section and any grace period, at least one of these holds in the sense of the Java memory model: all of
 * the section happens before the grace period's end, or all that preceded the grace period happens before the section.
 *
 * <p>The methods that wait throw {@link IllegalStateException} inside one of the calling thread's own sections of this
 * domain, where they could never return. Those without a timeout ignore interrupts and leave the flag set.
 */
public final class RcuDomain implements AutoCloseable {

    private final Engine engine;
    private final Readers readers;

    RcuDomain(Options options) {
        this.engine = new Engine(options);
        this.readers = engine.readers;
    }

    /** Creates a domain with the default options. It has no threads until there is something to wait for. */
    public static RcuDomain create(String name) {
        return builder(name).build();
    }

    /** Starts on a domain with other options. The name appears in reports and thread names. */
    public static Builder builder(String name) {
        return new Builder(name);
    }

    /** The name that the domain was created with. */
    public String name() {
        return engine.name;
    }

    /** Creates a cell for a value that this domain's readers share. */
    public <T extends @Nullable Object> RcuCell<T> cell(T initial) {
        return new RcuCell<>(initial);
    }

    /**
     * Opens a section on this thread (the kernel's {@code rcu_read_lock}). Sections nest and may block. Lock-free; it
     * allocates only on a thread's first use.
     */
    public ReadSection read() {
        return readers.enter();
    }

    /**
     * Opens a section that any thread may close ({@code srcu_down_read}). Lock-free. It belongs to no thread, so
     * nothing stops its opener from waiting for it, and nothing closes it if it is forgotten.
     */
    public ReadSection readDetached() {
        return readers.enterDetached(null);
    }

    /** As {@link #readDetached()}, with a label for stall reports. */
    public ReadSection readDetached(ReaderLabel label) {
        return readers.enterDetached(requireNonNull(label, "label"));
    }

    /** Waits until every section that is open now has closed ({@code synchronize_rcu}). */
    public void synchronize() {
        engine.synchronize(Deadline.NEVER);
    }

    /** As {@link #synchronize()}. Returns false if time ran out, in which case old readers may remain. */
    public boolean synchronize(Duration timeout) throws InterruptedException {
        return unlessInterrupted(engine.synchronize(Deadline.after(timeout)));
    }

    /**
     * As {@link #synchronize()}, without blocking. The future is completed by a callback, so stages that are not
     * {@code Async} run as part of one.
     */
    public CompletableFuture<Void> synchronizeAsync() {
        CompletableFuture<Void> elapsed = new CompletableFuture<>();
        call(() -> elapsed.complete(null));
        return elapsed;
    }

    /**
     * As {@link #synchronize()}, but this thread drives the grace period and spins before it sleeps
     * ({@code synchronize_rcu_expedited}). It needs no executor. Concurrent callers share grace periods.
     */
    public void synchronizeExpedited() {
        engine.synchronizeExpedited();
    }

    /**
     * Runs {@code callback} on the callback executor once every section that is open now has closed ({@code call_rcu}).
     * Never waits and never runs the callback on this thread, so it may be used inside a section. Callbacks run in the
     * order in which they were queued.
     *
     * @throws IllegalStateException if the domain is closed
     */
    public void call(Runnable callback) {
        engine.call(requireNonNull(callback, "callback"));
    }

    /** Closes {@code resource} in a {@linkplain #call callback}. Unpublish it first. */
    public void retire(AutoCloseable resource) {
        call(new Retirement(requireNonNull(resource, "resource")));
    }

    /**
     * Waits until every callback queued so far has finished ({@code rcu_barrier}). With none pending it returns at
     * once, so it is no substitute for {@link #synchronize()}.
     *
     * @throws IllegalStateException also inside one of this domain's callbacks
     */
    public void barrier() {
        engine.barrier(Deadline.NEVER);
    }

    /** As {@link #barrier()}. Returns false if time ran out. */
    public boolean barrier(Duration timeout) throws InterruptedException {
        return unlessInterrupted(engine.barrier(Deadline.after(timeout)));
    }

    /** The domain's counters. Counting the readers visits every slot. */
    public RcuStats stats() {
        return engine.stats();
    }

    /** The ongoing stalls with fresh stacks, then up to 16 that have ended, newest first. */
    public List<Stall> stalls() {
        return engine.stallDetector.stalls();
    }

    /** How long a wait lasts before it counts as a stall. */
    public Duration stallTimeout() {
        return engine.stallDetector.timeout();
    }

    /** Changes the stall timeout, also for a wait in progress. */
    public void setStallTimeout(Duration timeout) {
        engine.stallDetector.setTimeout(positive(timeout));
    }

    /**
     * Refuses new callbacks, waits for the pending ones and any that they queue, and stops the domain's own threads.
     * Supplied executors are left running. Reading and synchronizing keep working.
     *
     * @throws IllegalStateException also inside one of this domain's callbacks
     */
    @Override
    public void close() {
        engine.close(Deadline.NEVER);
    }

    /** As {@link #close()}. Returns false if time ran out; the callbacks still run once their readers have left. */
    public boolean close(Duration timeout) throws InterruptedException {
        return unlessInterrupted(engine.close(Deadline.after(timeout)));
    }

    @Override
    public String toString() {
        return "RcuDomain[" + name() + "]";
    }

    private static boolean unlessInterrupted(boolean finished) throws InterruptedException {
        if (!finished && Thread.interrupted()) {
            throw new InterruptedException();
        }
        return finished;
    }

    private static Duration positive(Duration timeout) {
        if (timeout.isNegative() || timeout.isZero()) {
            throw new IllegalArgumentException("The stall timeout must be positive");
        }
        return timeout;
    }

    /** The options of a domain. */
    public static final class Builder {

        final Options options;

        private Builder(String name) {
            if (name.isBlank() || !Reporter.printable(name).equals(name)) {
                throw new IllegalArgumentException("A domain's name must be one line of text, and not blank");
            }
            options = new Options(name);
        }

        /** Children per node of the combining tree, from 2 to 64. The default is 16. */
        public Builder fanout(int fanout) {
            if (fanout < 2 || fanout > Long.SIZE) {
                throw new IllegalArgumentException("The fanout must be from 2 to 64, not " + fanout);
            }
            options.fanout = fanout;
            return this;
        }

        /** How long a wait lasts before it counts as a stall. The default is 21 seconds. */
        public Builder stallTimeout(Duration timeout) {
            options.stallTimeout = positive(timeout);
            return this;
        }

        /**
         * Where grace periods are driven, in short tasks that never wait for a reader. A refused task is offered
         * again. The default is a daemon thread that ends when idle.
         */
        public Builder gracePeriodExecutor(Executor executor) {
            options.gracePeriodExecutor = requireNonNull(executor, "executor");
            return this;
        }

        /** Where callbacks run. It may be the grace-period executor. The default is a daemon thread, as there. */
        public Builder callbackExecutor(Executor executor) {
            options.callbackExecutor = requireNonNull(executor, "executor");
            return this;
        }

        /** Who hears of stalls and failures. The default logs them. */
        public Builder listener(RcuListener listener) {
            options.listener = requireNonNull(listener, "listener");
            return this;
        }

        /** Creates the domain. */
        public RcuDomain build() {
            return new RcuDomain(options);
        }
    }
}
