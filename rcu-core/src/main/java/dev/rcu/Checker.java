package dev.rcu;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The checking mode (the kernel's lockdep-RCU). It reports a misuse, with stacks, and lets the program go on. */
final class Checker {

    /** Its thread starts with the first domain that checks. */
    private static final Cleaner LEAKS = Cleaner.create();

    private final Engine engine;
    private final AtomicInteger detachedSections = new AtomicInteger();
    private final Map<Identity, Throwable> retired = new ConcurrentHashMap<>();
    private final ReferenceQueue<Object> collected = new ReferenceQueue<>();

    Checker(Engine engine) {
        this.engine = engine;
    }

    ReadSection track(ReadSection section) {
        return new Tracked(section, Thread.currentThread());
    }

    ReadSection trackDetached(ReadSection section) {
        detachedSections.incrementAndGet();
        return new Tracked(section, null);
    }

    /** Nobody knows which thread holds a detached section, so any that is open counts for all. */
    boolean mayRead() {
        return detachedSections.get() > 0 || engine.isCurrentThreadReading();
    }

    /** Runs {@code retirement}, unless {@code resource} has been retired before. */
    void retireOnce(Object resource, Runnable retirement) {
        for (Reference<?> gone = collected.poll(); gone != null; gone = collected.poll()) {
            retired.remove(gone);
        }
        Identity identity = new Identity(resource, collected);
        Throwable first = retired.putIfAbsent(identity, new Throwable("First retired here"));
        if (first != null) {
            report("An object of " + resource.getClass() + " was retired twice", first);
            return;
        }
        try {
            retirement.run();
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

        Tracked(ReadSection section, @Nullable Thread owner) {
            this.section = section;
            this.owner = owner;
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
            if (owner == null) {
                detachedSections.decrementAndGet();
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

    private static final class Identity extends WeakReference<Object> {

        private final int hash;

        Identity(Object referent, ReferenceQueue<Object> queue) {
            super(referent, queue);
            this.hash = System.identityHashCode(referent);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            Object referent = get();
            return this == other
                    || (referent != null && other instanceof Identity identity && identity.refersTo(referent));
        }

        @Override
        public int hashCode() {
            return hash;
        }
    }
}
