package dev.rcu;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Slots that are borrowed for one section at a time. The pool doubles when it is crowded, so its size follows the
 * sections that are open at once, not the number of threads.
 *
 * <p>To shrink, it puts a new table in the old one's place, and goes on scanning the old slots until each has been
 * {@linkplain Slot#tryWithdraw withdrawn}. A reader that still has the old table either claims a slot before that, and is
 * seen, or fails, and looks again.
 */
final class SlotPool {

    private static final int INITIAL_SIZE =
            Integer.highestOneBit(8 * Runtime.getRuntime().availableProcessors());
    private static final int NEARBY_PROBES = 4;
    private static final int RANDOM_PROBES = 20;

    /** It shrinks when a grace period finds fewer than one slot in that many open. */
    private static final int SPARSE = 32;

    private static final Slot[] NONE = {};
    private static final VarHandle TABLES = Handles.field(MethodHandles.lookup(), "tables", Tables.class);

    private final GpSequence sequence;
    private volatile Tables tables = new Tables(NONE, NONE);

    static {
        // Or its first use might come on a full stack, which would break that class for the whole JVM.
        ThreadLocalRandom.current().nextInt();
    }

    SlotPool(GpSequence sequence) {
        this.sequence = sequence;
    }

    /** Returns a slot with a section open in it for the caller. Lock-free. */
    Slot claim(Thread thread) {
        // A thread tries the same few slots each time, which keeps them in its own cache.
        int home = Readers.id(thread) * NEARBY_PROBES;
        while (true) {
            Tables seen = tables;
            Slot[] table = seen.current;
            for (int probe = 0; table.length > 0 && probe < NEARBY_PROBES + RANDOM_PROBES; probe++) {
                int index = probe < NEARBY_PROBES
                        ? home + probe
                        : ThreadLocalRandom.current().nextInt();
                Slot slot = table[index & (table.length - 1)];
                if (slot.tryClaim()) {
                    return slot;
                }
            }
            grow(seen);
        }
    }

    private void grow(Tables seen) {
        Slot[] larger = Arrays.copyOf(seen.current, Math.max(INITIAL_SIZE, 2 * seen.current.length));
        for (int i = seen.current.length; i < larger.length; i++) {
            if (tables != seen) {
                return;
            }
            larger[i] = Slot.create(sequence);
        }
        TABLES.compareAndSet(this, seen, new Tables(larger, seen.leaving));
    }

    void forEach(Consumer<Slot> action) {
        Tables seen = tables;
        for (Slot slot : seen.current) {
            action.accept(slot);
        }
        for (Slot slot : seen.leaving) {
            action.accept(slot);
        }
    }

    /** Call this once in each grace period, with the number of sections that it waits for. */
    void trim(int open) {
        Tables seen = tables;
        if (seen.current.length > SPARSE * Math.max(open, INITIAL_SIZE)) {
            Slot[] all =
                    Stream.of(seen.current, seen.leaving).flatMap(Stream::of).toArray(Slot[]::new);
            TABLES.compareAndSet(this, seen, new Tables(NONE, all));
            seen = tables;
        }
        if (seen.leaving.length > 0) {
            Slot[] stillOpen =
                    Stream.of(seen.leaving).filter(slot -> !slot.tryWithdraw()).toArray(Slot[]::new);
            // If the pool has grown meanwhile, the next grace period drops them.
            if (stillOpen.length < seen.leaving.length) {
                TABLES.compareAndSet(this, seen, new Tables(seen.current, stillOpen));
            }
        }
    }

    int size() {
        Tables seen = tables;
        return seen.current.length + seen.leaving.length;
    }

    private static final class Tables {

        final Slot[] current;
        final Slot[] leaving;

        Tables(Slot[] current, Slot[] leaving) {
            this.current = current;
            this.leaving = leaving;
        }
    }
}
