package dev.rcu;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;

/**
 * The elements that a torture round reads and replaces. An element's age is 0 while it is published, 1 once it has been
 * replaced, and one more after each grace period. A reader can therefore see 0 or 1, and any other age is a fault. So is
 * a section that spans the ends of two grace periods.
 */
final class TorturePipe {

    private static final int LENGTH = 10;

    private final RcuDomain rcu;
    private final RcuCell<Element> current;
    private final AtomicLongArray ages = new AtomicLongArray(LENGTH + 1);
    private final AtomicLongArray batches = new AtomicLongArray(LENGTH + 1);
    private final AtomicLongArray circulation = new AtomicLongArray(LENGTH + 1);

    TorturePipe(RcuDomain rcu) {
        this.rcu = rcu;
        this.current = rcu.cell(new Element());
    }

    /** The body of one section. */
    void read(Runnable linger) {
        long began = completedGracePeriods();
        Element element = current.get();
        linger.run();
        int age = element.age;
        long spanned = (completedGracePeriods() - began) >>> 2;
        ages.incrementAndGet(age);
        batches.incrementAndGet((int) Math.min(spanned, LENGTH));
    }

    private long completedGracePeriods() {
        return rcu.engine.sequence.get() & ~3L;
    }

    /** Replaces the element, and takes the old one through its first grace period by {@code wait} or, if null, a callback. */
    void replace(Runnable wait) {
        Element old = current.swap(new Element());
        circulation.incrementAndGet(0);
        old.age = 1;
        circulation.incrementAndGet(1);
        if (wait == null) {
            rcu.call(() -> grow(old));
        } else {
            wait.run();
            grow(old);
        }
    }

    private void grow(Element element) {
        circulation.incrementAndGet(++element.age);
        if (element.age < LENGTH) {
            rcu.call(() -> grow(element));
        }
    }

    /** Once the domain has drained. */
    List<String> faults() {
        List<String> faults = new ArrayList<>();
        if (IntStream.rangeClosed(2, LENGTH).anyMatch(age -> ages.get(age) != 0)) {
            faults.add("a reader saw an element after its grace period");
        }
        if (IntStream.rangeClosed(2, LENGTH).anyMatch(spanned -> batches.get(spanned) != 0)) {
            faults.add("a whole grace period passed inside a section");
        }
        if (circulation.get(LENGTH) != circulation.get(0)) {
            faults.add("elements were lost on their way through the pipe");
        }
        if (ages.get(1) == 0) {
            faults.add("no reader overlapped an update, so nothing was tested");
        }
        return faults;
    }

    @Override
    public String toString() {
        return "  Reader Pipe:  " + ages + "\n  Reader Batch: " + batches + "\n  Circulation:  " + circulation;
    }

    private static final class Element {
        /** Plain, so that only RCU orders it. */
        int age;
    }
}
