package dev.rcu;

import static dev.rcu.Options.atLeastOne;
import static dev.rcu.Options.positive;
import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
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

    final Engine engine;

    private final Readers readers;

    /** Here to save {@link #read} a load. In checking mode it is a table that stays empty, which saves a test as well. */
    private final @Nullable Resident[] residents;

    private final int placeMask;
    final @Nullable Checker checker;

    RcuDomain(Options options) {
        this.engine = new Engine(options);
        this.readers = engine.readers;
        this.checker = options.checking ? new Checker(engine) : null;
        this.residents = options.checking ? new Resident[1] : readers.residents;
        this.placeMask = residents.length - 1;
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
        return cell(initial, () -> false);
    }

    /**
     * Creates a cell whose updaters share a lock of their own, under which checking mode lets them read it.
     *
     * @param updateLockHeld whether the calling thread holds that lock, such as {@code lock::isHeldByCurrentThread}
     */
    public <T extends @Nullable Object> RcuCell<T> cell(T initial, BooleanSupplier updateLockHeld) {
        requireNonNull(updateLockHeld, "updateLockHeld");
        return checker == null ? new RcuCell<>(initial) : CheckedCell.of(initial, checker, updateLockHeld);
    }

    /**
     * Opens a section on this thread (the kernel's {@code rcu_read_lock}). Sections nest and may block. Lock-free; it
     * allocates only on a thread's first use.
     */
    public ReadSection read() {
        ReadSection section = Readers.enterIfResident(residents, placeMask);
        if (section != null) {
            return section;
        }
        return checker == null ? readers.enterAsNewcomer() : checker.track(readers::enter);
    }

    /**
     * Opens a section that any thread may close ({@code srcu_down_read}). Lock-free. It belongs to no thread, so
     * nothing stops its opener from waiting for it, and nothing closes it if it is forgotten.
     */
    public ReadSection readDetached() {
        return detached(null);
    }

    /** As {@link #readDetached()}, with a label for stall reports. */
    public ReadSection readDetached(ReaderLabel label) {
        return detached(requireNonNull(label, "label"));
    }

    private ReadSection detached(@Nullable ReaderLabel label) {
        return checker == null ? readers.enterDetached(label) : checker.trackDetached(label);
    }

    /**
     * Whether this thread is inside a section, is an online QSBR reader, or is a registered event loop ({@code
     * rcu_read_lock_held}). A loop counts once it has got to its registration, a detached section only in checking mode.
     */
    public boolean isReading() {
        return checker == null ? engine.isCurrentThreadReading() : checker.mayRead();
    }

    /**
     * For a data structure of your own: in checking mode, reports a misuse unless this thread {@linkplain #isReading is
     * reading}. Otherwise it does nothing.
     *
     * @param what as a sentence would begin, such as "The routing table"
     */
    public void checkReading(String what) {
        if (checker != null) {
            checker.checkReading(what);
        }
    }

    /**
     * Promises that the rest of an open section, with all that nests in it, uses one version of the data and no other,
     * which makes it a hazard pointer. Grace periods still wait for it, but {@link #readersOf} can see past it. It has no
     * effect on a section that is nested in another, or has one nested in it at the time. Wait-free.
     *
     * @param section one of this domain's
     * @param version a number of the caller's choice, which it has read inside the section
     * @throws IllegalArgumentException if the section is another domain's
     * @throws IllegalStateException if the section is closed, or it or one around it is confined already
     */
    public void confine(ReadSection section, long version) {
        Confinable.of(section, engine.sequence).confine(version);
    }

    /**
     * Counts the open sections that are {@linkplain #confine confined} to {@code version}, or not confined at all. Once a
     * version has been unpublished, zero is as good as a grace period for it. Each registered event loop counts as one, since
     * nothing tells what its task uses. Visits every slot, and never waits.
     */
    public int readersOf(long version) {
        return engine.readersOf(version);
    }

    /** Registers this thread, for sections that skip the look-up. */
    public RcuReader registerReader() {
        return checker == null ? readers.register() : new CheckedReader(readers.register(), checker);
    }

    /** Registers this thread as one that announces its quiescent states. It starts online. */
    public QsbrReader registerQsbr() {
        return readers.registerQsbr();
    }

    /**
     * Makes a reader of all that runs on an event loop.
     *
     * @param loop runs its tasks one at a time, on one thread
     */
    public EventLoopReader registerEventLoop(Executor loop) {
        return engine.eventLoops.register(requireNonNull(loop, "loop"));
    }

    /**
     * Returns an executor on which each task is a reader from its start to its end (the kernel's Tasks RCU). A task that
     * is still queued holds nothing up.
     */
    public Executor wrap(Executor executor) {
        return new ReadingExecutor(this, requireNonNull(executor, "executor"));
    }

    /**
     * Whether a grace period has waited for half the stall timeout, or over 10,000 callbacks are behind it. A reader
     * that stays for long can ask now and then, and leave its section for a moment. Wait-free.
     */
    public boolean shouldReadersHurry() {
        return engine.stallDetector.shouldReadersHurry();
    }

    /** Waits until every section that is open now has closed ({@code synchronize_rcu}). */
    public void synchronize() {
        nextGracePeriod().await();
    }

    /** As {@link #synchronize()}. Returns false if time ran out, in which case old readers may remain. */
    public boolean synchronize(Duration timeout) throws InterruptedException {
        return unlessInterrupted(engine.await(engine.sequence.target(), Deadline.after(timeout)));
    }

    /**
     * As {@link #synchronize()}, without blocking. The future is completed by a callback, so stages that are not
     * {@code Async} run as part of one.
     */
    public CompletableFuture<Void> synchronizeAsync() {
        return AwaitedFuture.afterGracePeriod(engine);
    }

    /**
     * As {@link #synchronize()}, but this thread drives the grace period and spins before it sleeps
     * ({@code synchronize_rcu_expedited}). It needs no executor. Concurrent callers share grace periods.
     */
    public void synchronizeExpedited() {
        nextGracePeriod().awaitExpedited();
    }

    /** Waits for a grace period of each domain, side by side ({@code synchronize_rcu_mult}). */
    public static void synchronizeAll(RcuDomain... domains) {
        Stream.of(domains).forEach(domain -> domain.engine.refuseInsideSection("synchronizeAll()"));
        Stream.of(domains)
                .map(domain -> domain.nextGracePeriod().start())
                .toList()
                .forEach(GracePeriod::await);
    }

    /** The first full grace period from now, to poll or wait for later ({@code get_state_synchronize_rcu}). Wait-free. */
    public GracePeriod nextGracePeriod() {
        return new GracePeriod(engine);
    }

    /**
     * Runs {@code callback} on the callback executor once every section that is open now has closed ({@code call_rcu}).
     * Never waits and never runs the callback on this thread, so it may be used inside a section. With one {@linkplain Builder#callbackThreads callback thread}, callbacks run in the order in which they were queued.
     *
     * @throws RejectedExecutionException at the {@linkplain Builder#callbackLimit limit}; the caller keeps its object
     * @throws IllegalStateException if the domain is closed
     */
    public void call(Runnable callback) {
        engine.call(requireNonNull(callback, "callback"));
    }

    /** Closes {@code resource} in a {@linkplain #call callback}. Unpublish it first. */
    public void retire(AutoCloseable resource) {
        Retirement retirement = new Retirement(requireNonNull(resource, "resource"));
        if (checker == null) {
            call(retirement);
        } else {
            checker.retireOnce(resource, retirement);
        }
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

    /**
     * Waits until at most {@code pending} callbacks are left, which lets an updater keep to the readers' pace. Returns
     * false if time ran out.
     *
     * @throws IllegalStateException also inside one of this domain's callbacks
     */
    public boolean awaitBacklog(long pending, Duration timeout) throws InterruptedException {
        if (pending < 0) {
            throw new IllegalArgumentException("A backlog cannot be negative: " + pending);
        }
        return unlessInterrupted(engine.awaitBacklog(pending, Deadline.after(timeout)));
    }

    /** The domain's counters. Counting the readers visits every slot. */
    public RcuStats stats() {
        return engine.stats();
    }

    /** The ongoing stalls with fresh stacks, then up to 16 that have ended, newest first. */
    public List<Stall> stalls() {
        return engine.stallDetector.stalls();
    }

    /** Changes the stall timeout, also for a wait in progress. */
    public void setStallTimeout(Duration timeout) {
        engine.stallDetector.setTimeout(positive(timeout));
    }

    /** Stops or resumes reporting stuck readers and callbacks ({@code rcu_cpu_stall_suppress}). Executors still count. */
    public void suppressStalls(boolean suppress) {
        engine.stallDetector.suppress(suppress);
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

        /** The stall timeout while an expedited caller waits. The default is the ordinary one. */
        public Builder expeditedStallTimeout(Duration timeout) {
            options.expeditedStallTimeout = positive(timeout);
            return this;
        }

        /**
         * Interrupts, once, each thread that has held up a grace period for this long. The default is never. A thread
         * that leaves its section at that very moment may get the interrupt in whatever it does next.
         */
        public Builder interruptHoldoutsAfter(Duration timeout) {
            options.interruptAfter = positive(timeout);
            return this;
        }

        /** How many callbacks may run at once; above one, in no particular order. The default is one. */
        public Builder callbackThreads(int threads) {
            options.callbackThreads = (int) atLeastOne(threads, "number of callback threads");
            return this;
        }

        /** The most callbacks that one thread takes at a time (the kernel's {@code blimit}). The default is 256. */
        public Builder batchLimit(int callbacks) {
            options.batchLimit = (int) atLeastOne(callbacks, "batch limit");
            return this;
        }

        /**
         * The most pending callbacks; a batch counts until all of it has run. The default is one per 512 bytes of the
         * maximum heap, so lower it if each keeps more than that alive.
         */
        public Builder callbackLimit(long callbacks) {
            options.callbackLimit = atLeastOne(callbacks, "callback limit");
            return this;
        }

        /**
         * Reports misuse to the {@linkplain RcuListener#onMisuse listener}, at the cost of a stack trace per section. The
         * default is the system property {@code dev.rcu.checking}.
         */
        public Builder checking(boolean checking) {
            options.checking = checking;
            return this;
        }

        /**
         * Moves the fence with which each section begins to the updater, which then briefly interrupts every thread of the
         * process. This relies on how HotSpot behaves, and not on the Java memory model. Where no such barrier is known,
         * readers keep their fence; {@link RcuStats#ordering()} says which. The default is false.
         */
        public Builder fenceFreeReaders(boolean fenceFree) {
            options.barrier = fenceFree ? ProcessBarrier::find : Optional::empty;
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
