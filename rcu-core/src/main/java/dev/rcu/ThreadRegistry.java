package dev.rcu;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.stream.Stream;

/** The registered readers of a domain, in an array that is copied on change. Lock-free. */
final class ThreadRegistry {

    private static final VarHandle ALL = Handles.field(MethodHandles.lookup(), "all", SlotOwner[].class);

    private volatile SlotOwner[] all = {};

    /** Also drops those that have been closed or have died, so that threads which come and go leave nothing. */
    void add(SlotOwner added) {
        SlotOwner[] before;
        SlotOwner[] after;
        do {
            before = all;
            after = Stream.concat(stillInUse(before), Stream.of(added)).toArray(SlotOwner[]::new);
        } while (!ALL.compareAndSet(this, before, after));
    }

    void dropObsolete() {
        SlotOwner[] before = all;
        for (SlotOwner registered : before) {
            if (registered.isObsolete()) {
                ALL.compareAndSet(this, before, stillInUse(before).toArray(SlotOwner[]::new));
                return;
            }
        }
    }

    private static Stream<SlotOwner> stillInUse(SlotOwner[] registered) {
        return Stream.of(registered).filter(each -> !each.isObsolete());
    }

    SlotOwner[] all() {
        return all;
    }

    boolean isCurrentThreadReading() {
        for (SlotOwner registered : all) {
            if (registered.refersTo(Thread.currentThread()) && registered.isReading()) {
                return true;
            }
        }
        return false;
    }
}
