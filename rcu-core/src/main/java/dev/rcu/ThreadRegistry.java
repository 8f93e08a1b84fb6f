package dev.rcu;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.stream.Stream;

/** The registered readers of a domain, in an array that is copied on change. Lock-free. */
final class ThreadRegistry {

    private static final VarHandle ALL = Handles.field(MethodHandles.lookup(), "all", RegisteredThread[].class);

    private volatile RegisteredThread[] all = {};

    /** Also drops those that have been closed or have died, so that threads which come and go leave nothing. */
    void add(RegisteredThread added) {
        RegisteredThread[] before;
        RegisteredThread[] after;
        do {
            before = all;
            after = Stream.concat(stillInUse(before), Stream.of(added)).toArray(RegisteredThread[]::new);
        } while (!ALL.compareAndSet(this, before, after));
    }

    void dropObsolete() {
        RegisteredThread[] before = all;
        for (RegisteredThread registered : before) {
            if (registered.isObsolete()) {
                ALL.compareAndSet(this, before, stillInUse(before).toArray(RegisteredThread[]::new));
                return;
            }
        }
    }

    private static Stream<RegisteredThread> stillInUse(RegisteredThread[] registered) {
        return Stream.of(registered).filter(each -> !each.isObsolete());
    }

    RegisteredThread[] all() {
        return all;
    }

    boolean isCurrentThreadReading() {
        for (RegisteredThread registered : all) {
            if (registered.refersTo(Thread.currentThread()) && registered.isReading()) {
                return true;
            }
        }
        return false;
    }
}
