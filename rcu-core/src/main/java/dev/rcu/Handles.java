package dev.rcu;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

final class Handles {

    private Handles() {}

    /** A handle on a field of the class that made {@code lookup}. */
    static VarHandle field(MethodHandles.Lookup lookup, String name, Class<?> type) {
        try {
            return lookup.findVarHandle(lookup.lookupClass(), name, type);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(e.getMessage(), e);
        }
    }
}
