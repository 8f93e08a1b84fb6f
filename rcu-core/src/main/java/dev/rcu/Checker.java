package dev.rcu;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.lang.ref.Cleaner;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The checking mode (the kernel's lockdep-RCU). It reports a misuse, with stacks, and lets the program go on. */
final class Checker {

    /** Its thread starts with the first domain that checks. */
    private static final Cleaner LEAKS = Cleaner.create();

    private final Engine engine;
    private final Set<Watch> detached = ConcurrentHashMap.newKeySet();

    /** Those whose callback has yet to begin. Afterwards an object may be published, and retired, again. */
    private final Map<Identity, Pending> retired = new ConcurrentHashMap<>();

    Checker(Engine engine) {
        this.engine = engine;
    }

    ReadSection track(Supplier<ReadSection> opening) {
        return new Tracked(new Watch(null), false, opening);
    }

    ReadSection trackDetached(@Nullable ReaderLabel label) {
        return new Tracked(new Watch(label), true, () -> engine.readers.enterDetached(label));
    }

    boolean mayRead() {
        return engine.isCurrentThreadReading() || detached.stream().anyMatch(Watch::coversThisThread);
    }

    /** Returns whether this thread may read, and reports it if not. */
    @CanIgnoreReturnValue
    boolean checkReading(String what) {
        boolean sound = mayRead();
        if (!sound) {
            report(Reporter.printable(what) + " was read outside any section", null);
        }
        return sound;
    }

    /** As {@link #checkReading}, for each step of a walk that begins now. No grace period can pass within its section. */
    BooleanSupplier forWalk(String what) {
        long outlived = GpSequence.afterFullGracePeriod(engine.sequence.get());
        return () -> {
            if (!GpSequence.reached(engine.sequence.get(), outlived)) {
                return checkReading(what);
            }
            report(what + " was read by an iterator that has outlived its section", null);
            return false;
        };
    }

    /** Queues {@code retirement}, unless one for the same resource is pending. */
    void retireOnce(Object resource, Retirement retirement) {
        Identity identity = new Identity(resource);
        Pending pending = new Pending();
        try {
            Pending first = retired.merge(identity, pending, (earlier, same) -> earlier.hasFailed ? same : earlier);
            if (first != pending) {
                report("An object of " + resource.getClass() + " was retired twice", first.place);
                return;
            }
            engine.call(() -> {
                retired.remove(identity);
                retirement.run();
            });
        } catch (RuntimeException | Error failure) {
            // The flag first, since the stack may have no room for the call.
            pending.hasFailed = true;
            retired.remove(identity, pending);
            throw failure;
        }
    }

    @CanIgnoreReturnValue
    IllegalStateException report(String message, @Nullable Throwable earlier) {
        IllegalStateException misuse = new IllegalStateException(message, earlier);
        engine.reportNow(listener -> listener.onMisuse(engine.name, misuse));
        return misuse;
    }

    /** An object per section, which the ordinary path does without, can tell one section's close from another's. */
    private final class Tracked implements Confinable {

        private final Watch watch;
        private final boolean isDetached;
        private final AtomicReference<@Nullable Throwable> closed = new AtomicReference<>();
        private final Cleaner.Cleanable cleanable;
        private final Confinable section;

        /** The section opens last, so that no failure can leave it open. */
        Tracked(Watch watch, boolean isDetached, Supplier<ReadSection> opening) {
            this.watch = watch;
            this.isDetached = isDetached;
            this.cleanable = LEAKS.register(this, watch);
            if (isDetached) {
                detached.add(watch);
            }
            this.section = (Confinable) opening.get();
            watch.isOpen = true;
        }

        @Override
        public Slot slot() {
            return section.slot();
        }

        @Override
        public void confine(long version) {
            section.confine(version);
        }

        @Override
        public void close() {
            if (!isDetached && watch.opener != Thread.currentThread()) {
                throw report(
                        "A section was closed by another thread than its own; use readDetached() for that",
                        watch.opened);
            }
            if (!closed.compareAndSet(null, placeOfClosing())) {
                IllegalStateException misuse = report("This section is already closed", closed.get());
                if (!isDetached) {
                    throw misuse;
                }
                return;
            }
            watch.isOpen = false;
            section.close();
            cleanable.clean();
        }

        /** A section must close on a full heap too. */
        private Throwable placeOfClosing() {
            try {
                return new Throwable("First closed here");
            } catch (OutOfMemoryError full) {
                return watch.opened;
            }
        }
    }

    /** What outlives a {@link Tracked} section. It runs when that has closed, or has been collected. */
    private final class Watch implements Runnable {

        final Thread opener = Thread.currentThread();
        final Throwable opened = new Throwable("Opened here");
        private final @Nullable ReaderLabel label;
        volatile boolean isOpen;

        Watch(@Nullable ReaderLabel label) {
            this.label = label;
        }

        /** A detached section counts for the thread that opened it, and the one that its label names. */
        boolean coversThisThread() {
            Thread thread = Thread.currentThread();
            return isOpen && (opener == thread || Labels.threadOf(label) == thread);
        }

        @Override
        public void run() {
            if (isOpen) {
                report("A section was leaked: it became unreachable while it was open", opened);
            } else {
                detached.remove(this);
            }
        }
    }

    private static final class Pending {

        final Throwable place = new Throwable("First retired here");
        volatile boolean hasFailed;
    }

    private record Identity(Object object) {

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Identity identity && identity.object == object;
        }

        @Override
        public int hashCode() {
            return System.identityHashCode(object);
        }
    }
}
