package dev.rcu;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/** Either the section sees the updater's earlier write, or the updater afterwards sees the section's. */
@Outcome(
        id = {"0, 1", "1, 0", "1, 1"},
        expect = ACCEPTABLE,
        desc = "At least one sees the other.")
@Outcome(id = "0, 0", expect = FORBIDDEN, desc = "Neither does: a full barrier is missing.")
public abstract class MemoryBarrierGuarantee {

    private int byUpdater;
    private int byReader;

    final void read(ReadSection opened, II_Result result) {
        try (opened) {
            result.r1 = byUpdater;
            Litmus.dawdle(this instanceof OnAnotherThread);
            byReader = 1;
        }
    }

    final int update(Runnable gracePeriod) {
        byUpdater = 1;
        gracePeriod.run();
        return byReader;
    }

    @JCStressTest
    @State
    public static class Resident extends MemoryBarrierGuarantee {
        @Actor
        public void reader(II_Result result) {
            read(Litmus.RCU.read(), result);
        }

        @Actor
        public void updater(II_Result result) {
            result.r2 = update(Litmus.RCU::synchronizeExpedited);
        }
    }

    @JCStressTest
    @State
    public static class Detached extends MemoryBarrierGuarantee {
        @Actor
        public void reader(II_Result result) {
            read(Litmus.RCU.readDetached(), result);
        }

        @Actor
        public void updater(II_Result result) {
            result.r2 = update(Litmus.RCU::synchronizeExpedited);
        }
    }

    @JCStressTest
    @State
    public static class OnAnotherThread extends MemoryBarrierGuarantee {
        @Actor
        public void reader(II_Result result) {
            read(Litmus.RCU.read(), result);
        }

        @Actor
        public void updater(II_Result result) {
            result.r2 = update(Litmus.RCU::synchronize);
        }
    }
}
