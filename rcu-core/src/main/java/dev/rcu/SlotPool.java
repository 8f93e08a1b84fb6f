package dev.rcu;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Slots that are borrowed for one section at a time. The pool doubles when it is crowded, so its size follows the most
 * sections that were ever open at once, not the number of threads.
 */
final class SlotPool {

    private static final int INITIAL_SIZE =
            Integer.highestOneBit(8 * Runtime.getRuntime().availableProcessors());
    private static final VarHandle SLOTS = Handles.field(MethodHandles.lookup(), "slots", Slot[].class);
    private static final int NEARBY_PROBES = 4;
    private static final int RANDOM_PROBES = 20;

    private final GpSequence sequence;
    private volatile Slot[] slots = {};

    SlotPool(GpSequence sequence) {
        this.sequence = sequence;
    }

    /** Returns a slot with a section open in it for the caller. Lock-free. */
    Slot claim(Thread thread) {
        // A thread tries the same few slots each time, which keeps them in its own cache.
        int home = Readers.id(thread) * NEARBY_PROBES;
        while (true) {
            Slot[] table = slots;
            for (int probe = 0; table.length > 0 && probe < NEARBY_PROBES + RANDOM_PROBES; probe++) {
                int index = probe < NEARBY_PROBES
                        ? home + probe
                        : ThreadLocalRandom.current().nextInt();
                Slot slot = table[index & (table.length - 1)];
                if (slot.tryClaim()) {
                    return slot;
                }
            }
            grow(table);
        }
    }

    private void grow(Slot[] table) {
        Slot[] larger = Arrays.copyOf(table, Math.max(INITIAL_SIZE, 2 * table.length));
        for (int i = table.length; i < larger.length; i++) {
            if (slots != table) {
                return;
            }
            larger[i] = Slot.create(sequence);
        }
        SLOTS.compareAndSet(this, table, larger);
    }

    Slot[] slots() {
        return slots;
    }
}
