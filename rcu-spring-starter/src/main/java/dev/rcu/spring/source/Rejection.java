package dev.rcu.spring.source;

import java.util.List;

/** Ends a reload. It has no cause, because other libraries' messages quote values. */
public final class Rejection extends RuntimeException {

    private final transient List<Fault> faults;

    public Rejection(List<Fault> faults) {
        super(faults.toString());
        this.faults = List.copyOf(faults);
    }

    public Rejection(Fault fault) {
        this(List.of(fault));
    }

    public List<Fault> faults() {
        return faults;
    }
}
