package dev.rcu;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Collects what a domain tells its listener. */
final class Reports implements RcuListener {

    final List<Stall> stalls = new CopyOnWriteArrayList<>();
    final List<Throwable> failures = new CopyOnWriteArrayList<>();
    final List<String> deaths = new CopyOnWriteArrayList<>();

    @Override
    public void onStall(Stall stall) {
        stalls.add(stall);
    }

    @Override
    public void onCallbackFailure(String domain, Throwable failure) {
        failures.add(failure);
    }

    @Override
    public void onMisuse(String domain, Throwable misuse) {
        NoMisuse.REPORTED.add(misuse);
    }

    @Override
    public void onReaderDeath(String domain, String thread) {
        deaths.add(thread);
    }
}
