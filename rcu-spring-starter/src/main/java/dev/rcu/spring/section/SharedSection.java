package dev.rcu.spring.section;

import dev.rcu.RcuDomain;
import dev.rcu.ReadSection;
import dev.rcu.ReaderLabel;
import dev.rcu.spring.generation.Generation;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A section on one generation that belongs to no thread. It counts its users, and ends with the last. */
final class SharedSection implements ReaderLabel {

    /** A pin, or a thread that has entered one. They count in the low half of {@link #users}. */
    static final long OWNER = 1;

    /** A thread that {@linkplain Pin#visit visits}. They count in the high half. */
    static final long VISITOR = 1L << Integer.SIZE;

    final Supplier<String> work;
    final Generation generation;

    private final ReadSection section;
    private final boolean isFork;
    private final AtomicLong users = new AtomicLong(OWNER);
    private volatile @Nullable Thread thread;

    /** Whether its work has had to go the long way, only because of the generation that it is on. */
    volatile boolean handicapped;

    /**
     * Opens it with one owner.
     *
     * @param choice finds its generation
     * @param isFork whether that is the one of a section that the caller is inside, and so may have been replaced
     */
    SharedSection(RcuDomain domain, Supplier<String> work, Supplier<Generation> choice, boolean isFork) {
        this.work = work;
        // The section first: it protects only what is read after it opens.
        this.section = domain.readDetached(this);
        this.generation = choice.get();
        this.isFork = isFork;
        if (isFork) {
            generation.forks.incrementAndGet();
        }
        domain.confine(section, generation.number());
    }

    /** Fails once the section has ended or, for a visitor, once its owners have gone. */
    boolean tryJoin(long role) {
        for (long count = users.get(); role == VISITOR ? hasOwner(count) : count != 0; count = users.get()) {
            if (users.compareAndSet(count, count + role)) {
                return true;
            }
        }
        return false;
    }

    void leave(long role) {
        if (users.addAndGet(-role) == 0) {
            if (isFork) {
                generation.forks.decrementAndGet();
            }
            section.close();
        }
    }

    boolean hasOwner() {
        return hasOwner(users.get());
    }

    private static boolean hasOwner(long count) {
        return count % VISITOR != 0;
    }

    /** Notes that this thread is inside, so that a stall report shows its stack. */
    void noteThread() {
        thread = Thread.currentThread();
    }

    /** Notes that this thread has left, so that a stall report does not show what it does next. */
    void forgetThread() {
        if (thread == Thread.currentThread()) {
            thread = null;
        }
    }

    @Override
    public String describe() {
        return work.get();
    }

    @Override
    public @Nullable Thread thread() {
        return thread;
    }
}
