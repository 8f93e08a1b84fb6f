package dev.rcu;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import java.util.Map;
import java.util.function.BooleanSupplier;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/** A reader that finds a new element sees the plain write that came before its publication. */
@Outcome(
        id = {"0, 0", "0, 1", "1, 1"},
        expect = ACCEPTABLE,
        desc = "Not found, or found complete.")
@Outcome(id = "1, 0", expect = FORBIDDEN, desc = "Found before it was initialised.")
public abstract class PublicationGuarantee {

    int data;

    /** Reads the data first as well, which invites the compiler to reuse that stale value. */
    final void read(BooleanSupplier found, II_Result result) {
        try (ReadSection section = Litmus.RCU.read()) {
            result.r2 = data;
            result.r1 = found.getAsBoolean() ? 1 : 0;
            result.r2 = data;
        }
    }

    @JCStressTest
    @State
    public static class Cell extends PublicationGuarantee {
        private final RcuCell<Boolean> cell = Litmus.RCU.cell(false);

        @Actor
        public void reader(II_Result result) {
            read(cell::get, result);
        }

        @Actor
        public void updater() {
            data = 1;
            cell.swap(true);
        }
    }

    @JCStressTest
    @State
    public static class ListEntry extends PublicationGuarantee {
        private final RcuList<String> list = new RcuList<>(Litmus.RCU, element -> {});

        @Actor
        public void reader(II_Result result) {
            read(() -> list.iterator().hasNext(), result);
        }

        @Actor
        public void updater() {
            data = 1;
            list.addLast("element");
        }
    }

    @JCStressTest
    @State
    public static class MapEntry extends PublicationGuarantee {
        private final Map<Integer, String> map = new RcuHashMap<>(Litmus.RCU, value -> {});

        @Actor
        public void reader(II_Result result) {
            read(() -> map.get(1) != null, result);
        }

        @Actor
        public void updater() {
            data = 1;
            map.put(1, "value");
        }
    }
}
