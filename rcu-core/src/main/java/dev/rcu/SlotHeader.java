package dev.rcu;

import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Padding} before a {@link Slot}'s fields. It begins with a weak reference, so that a {@link Resident} can tell
 * its thread without loading another object.
 */
abstract class SlotHeader extends WeakReference<Thread> {

    int gap;
    long p1;
    long p2;
    long p3;
    long p4;
    long p5;
    long p6;

    SlotHeader(@Nullable Thread resident) {
        super(resident);
    }
}
