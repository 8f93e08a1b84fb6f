package dev.rcu;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.lang.ref.Cleaner;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The checking mode (the kernel's lockdep-RCU). It reports a misuse, with stacks, and lets the program go on. */
final class Checker {

    /** Its thread starts with the first domain that checks. */
    private static final Cleaner LEAKS = Cleaner.create();

    private final Engine engine;
    private final Set<Detached> detached = ConcurrentHashMap.newKeySet();

    /** Those whose callback has yet to begin. Afterwards an object may be published, and retired, again. */
    private final Map<Identity, Throwable> retired = new ConcurrentHashMap<>();

    Checker(Engine engine) {
        this.engine = engine;
    }

    ReadSection track(ReadSection section) {
        return track(section, null, false);
    }

    ReadSection trackDetached(ReadSection section, @Nullable ReaderLabel label) {
        return track(section, label, true);
    }

    private ReadSection track(ReadSection section, @Nullable ReaderLabel label, boolean isDetached) {
        try {
            Tracked tracked = new Tracked(section, isDetached ? new Detached(label) : null);
            if (tracked.holders != null) {
                detached.add(tracked.holders);
            }
            return tracked;
        } catch (Throwable failure) {
            section.close();
            throw failure;
        }
    }

    boolean mayRead() {
        return engine.isCurrentThreadReading() || detached.stream().anyMatch(Detached::includeThisThread);
    }

    /** Queues {@code retirement}, unless one for the same resource is pending. */
    void retireOnce(Object resource, Retirement retirement) {
        Identity identity = new Identity(resource);
        Throwable first = retired.putIfAbsent(identity, new Throwable("First retired here"));
        if (first != null) {
            report("An object of " + resource.getClass() + " was retired twice", first);
            return;
        }
        try {
            engine.call(() -> {
                retired.remove(identity);
                retirement.run();
            });
        } catch (RuntimeException refused) {
            retired.remove(identity);
            throw refused;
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

        private final ReadSection section;
        private final @Nullable Thread owner;
        private final Throwable opened = new Throwable("Opened here");
        private final AtomicReference<@Nullable Throwable> closed = new AtomicReference<>();
        private final Cleaner.Cleanable leakWatch;

        private final @Nullable Detached holders;

        Tracked(ReadSection section, @Nullable Detached holders) {
            this.section = section;
            this.holders = holders;
            this.owner = holders == null ? Thread.currentThread() : null;
            this.leakWatch = LEAKS.register(this, new LeakReport(opened, closed));
        }

        @Override
        public void confine(long version) {
            ((Confinable) section).confine(version);
        }

        @Override
        public void close() {
            if (owner != null && owner != Thread.currentThread()) {
                throw report(
                        "A section was closed by another thread than its own; use readDetached() for that", opened);
            }
            if (!closed.compareAndSet(null, new Throwable("First closed here"))) {
                IllegalStateException misuse = report("This section is already closed", closed.get());
                if (owner != null) {
                    throw misuse;
                }
                return;
            }
            leakWatch.clean();
            section.close();
            if (holders != null) {
                detached.remove(holders);
            }
        }
    }

    private final class LeakReport implements Runnable {

        private final Throwable opened;
        private final AtomicReference<@Nullable Throwable> closed;

        LeakReport(Throwable opened, AtomicReference<@Nullable Throwable> closed) {
            this.opened = opened;
            this.closed = closed;
        }

        @Override
        public void run() {
            if (closed.get() == null) {
                report("A section was leaked: it became unreachable while it was open", opened);
            }
        }
    }

    /** The threads that may read under a detached section: the one that opened it, and the one that its label names. */
    private static final class Detached {

        private final Thread opener = Thread.currentThread();
        private final @Nullable ReaderLabel label;

        Detached(@Nullable ReaderLabel label) {
            this.label = label;
        }

        boolean includeThisThread() {
            return opener == Thread.currentThread() || (label != null && label.thread() == Thread.currentThread());
        }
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
