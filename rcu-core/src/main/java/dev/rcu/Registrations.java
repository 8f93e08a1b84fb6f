package dev.rcu;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.stream.Stream;

/** The registered readers of a domain, in an array that is copied on change. Lock-free. */
final class Registrations {

    private static final VarHandle ALL = Handles.field(MethodHandles.lookup(), "all", Registration[].class);

    private volatile Registration[] all = {};

    /** Also drops those that have been closed or have died, so that threads which come and go leave nothing. */
    void add(Registration added) {
        Registration[] before;
        Registration[] after;
        do {
            before = all;
            after = Stream.concat(Stream.of(before).filter(other -> !other.isObsolete()), Stream.of(added))
                    .toArray(Registration[]::new);
        } while (!ALL.compareAndSet(this, before, after));
    }

    Registration[] all() {
        return all;
    }

    boolean isCurrentThreadReading() {
        for (Registration registration : all) {
            if (registration.refersTo(Thread.currentThread()) && registration.isReading()) {
                return true;
            }
        }
        return false;
    }
}
