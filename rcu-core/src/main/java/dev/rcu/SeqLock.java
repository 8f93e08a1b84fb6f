package dev.rcu;

import java.util.concurrent.locks.StampedLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Consistent reads of a few plain fields that are updated in place (the kernel's {@code seqlock_t}). A reader writes
 * nothing and never holds up a writer, but it repeats its work while one is active, so writes must be brief.
 *
 * <p>If you can replace the whole entry, an immutable one is simpler. If readers should fall back to a lock under many
 * writes, use {@link StampedLock} directly.
 */
public final class SeqLock {

    private static final int SPINS_BEFORE_YIELDING = 64;

    private final StampedLock lock = new StampedLock();
    private @Nullable Thread writer;

    /** Creates a lock for one entry. */
    public SeqLock() {}

    /**
     * Runs {@code reader} until no write has overlapped it, and returns that result. It may see torn values on the way,
     * so it should only copy fields; what it throws on such values is ignored.
     */
    @SuppressWarnings("ThreadPriorityCheck") // the writer may need this core to finish
    public <T extends @Nullable Object> T read(Supplier<T> reader) {
        for (int attempt = 0; ; attempt++) {
            long stamp = lock.tryOptimisticRead();
            if (stamp != 0) {
                try {
                    T result = reader.get();
                    if (lock.validate(stamp)) {
                        return result;
                    }
                } catch (RuntimeException failure) {
                    if (lock.validate(stamp)) {
                        throw failure;
                    }
                }
            } else if (writer == Thread.currentThread()) {
                return reader.get();
            } else if (attempt < SPINS_BEFORE_YIELDING) {
                Thread.onSpinWait();
            } else {
                Thread.yield();
            }
        }
    }

    /** Runs {@code update}, one writer at a time. It may read and write again inside. */
    public void write(Runnable update) {
        if (writer == Thread.currentThread()) {
            update.run();
            return;
        }
        long stamp = lock.writeLock();
        writer = Thread.currentThread();
        try {
            update.run();
        } finally {
            writer = null;
            lock.unlockWrite(stamp);
        }
    }
}
