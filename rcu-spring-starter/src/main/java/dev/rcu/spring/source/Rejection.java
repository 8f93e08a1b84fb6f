package dev.rcu.spring.source;

import java.util.List;

/** Ends a reload. It has no cause, because other libraries' messages quote values. */
public final class Rejection extends RuntimeException {

    private final transient List<Fault> faults;
    private final boolean retryable;

    /** It is retryable if the same configuration might be accepted later. */
    public Rejection(List<Fault> faults, boolean retryable) {
        super(faults.toString());
        this.faults = List.copyOf(faults);
        this.retryable = retryable;
    }

    public Rejection(Fault fault) {
        this(List.of(fault), false);
    }

    public static Rejection retryable(Fault fault) {
        return new Rejection(List.of(fault), true);
    }

    public List<Fault> faults() {
        return faults;
    }

    public boolean isRetryable() {
        return retryable;
    }
}
