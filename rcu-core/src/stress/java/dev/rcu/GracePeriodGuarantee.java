package dev.rcu;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/** A section that misses a write from before a grace period cannot see one from after it. */
@Outcome(
        id = {"0, 0", "1, 0", "1, 1"},
        expect = ACCEPTABLE,
        desc = "The section is wholly before or wholly after.")
@Outcome(id = "0, 1", expect = FORBIDDEN, desc = "The section spans the grace period.")
public abstract class GracePeriodGuarantee {

    private int before;
    private int after;

    final void read(ReadSection opened, II_Result result) {
        try (opened) {
            result.r1 = before;
            Litmus.dawdle(this instanceof OnAnotherThread);
            result.r2 = after;
        }
    }

    final void update(Runnable gracePeriod) {
        before = 1;
        gracePeriod.run();
        after = 1;
    }

    @JCStressTest
    @State
    public static class Resident extends GracePeriodGuarantee {
        @Actor
        public void reader(II_Result result) {
            read(Litmus.RCU.read(), result);
        }

        @Actor
        public void updater() {
            update(Litmus.RCU::synchronizeExpedited);
        }
    }

    @JCStressTest
    @State
    public static class Visitor extends GracePeriodGuarantee {
        @Actor
        public void reader(II_Result result) {
            read(Litmus.CROWDED.read(), result);
        }

        @Actor
        public void updater() {
            update(Litmus.CROWDED::synchronizeExpedited);
        }
    }

    @JCStressTest
    @State
    public static class Detached extends GracePeriodGuarantee {
        @Actor
        public void reader(II_Result result) {
            read(Litmus.RCU.readDetached(), result);
        }

        @Actor
        public void updater() {
            update(Litmus.RCU::synchronizeExpedited);
        }
    }

    @JCStressTest
    @State
    public static class Registered extends GracePeriodGuarantee {
        @Actor
        public void reader(II_Result result) {
            read(Litmus.registered(), result);
        }

        @Actor
        public void updater() {
            update(Litmus.RCU::synchronizeExpedited);
        }
    }

    @JCStressTest
    @State
    public static class Qsbr extends GracePeriodGuarantee {
        @Actor
        public void reader(II_Result result) {
            read(Litmus.qsbr(), result);
        }

        @Actor
        public void updater() {
            update(Litmus.RCU::synchronizeExpedited);
        }
    }

    @JCStressTest
    @State
    public static class OnAnotherThread extends GracePeriodGuarantee {
        @Actor
        public void reader(II_Result result) {
            read(Litmus.RCU.read(), result);
        }

        @Actor
        public void updater() {
            update(Litmus.RCU::synchronize);
        }
    }
}
