package dev.rcu.spring.integration.kotlin;

import dev.rcu.ReadSection;
import dev.rcu.spring.section.Hold;
import kotlin.coroutines.AbstractCoroutineContextElement;
import kotlin.coroutines.CoroutineContext;
import kotlinx.coroutines.ThreadContextElement;
import org.jspecify.annotations.Nullable;

/** Enters a hold each time that its coroutine is resumed, and leaves it at each suspension. */
final class CoroutineSection extends AbstractCoroutineContextElement implements ThreadContextElement<ReadSection> {

    private final Hold hold;

    /** The innermost entry on each thread. It takes no lock, as a map would. */
    @SuppressWarnings("ThreadLocalUsage") // removed with the last entry
    private final ThreadLocal<@Nullable Entry> entered = new ThreadLocal<>();

    private volatile boolean ended;

    CoroutineSection(CoroutineContext.Key<?> key, Hold hold) {
        super(key);
        this.hold = hold;
    }

    /** A coroutine that was launched from it may outlive it, and is then in no section. */
    @Override
    public ReadSection updateThreadContext(CoroutineContext context) {
        if (ended) {
            return () -> {};
        }
        Entry entry = new Entry(hold.enter(), entered.get());
        entered.set(entry);
        return entry;
    }

    @Override
    public void restoreThreadContext(CoroutineContext context, ReadSection entry) {
        entry.close();
    }

    void leaveOnThisThread() {
        for (Entry entry = entered.get(); entry != null; entry = entry.outer) {
            entry.close();
        }
        entered.remove();
    }

    boolean hasEnded() {
        return ended;
    }

    void end() {
        ended = true;
        hold.close();
    }

    /** Confined to its thread. */
    private final class Entry implements ReadSection {

        private final ReadSection section;
        private final @Nullable Entry outer;
        private boolean closed;

        Entry(ReadSection section, @Nullable Entry outer) {
            this.section = section;
            this.outer = outer;
        }

        @Override
        public void close() {
            if (!closed) {
                closed = true;
                if (outer == null) {
                    entered.remove();
                } else {
                    entered.set(outer);
                }
                section.close();
            }
        }
    }
}
