package dev.rcu;

import jdk.jfr.Category;
import jdk.jfr.Event;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import jdk.jfr.Timespan;

/** The Flight Recorder's events. Nothing here is loaded until it has started, which would cost every start-up. */
final class FlightEvents {

    private static final boolean PRESENT =
            ModuleLayer.boot().findModule("jdk.jfr").isPresent();

    private FlightEvents() {}

    private static boolean isRecorderUp() {
        return PRESENT && FlightRecorder.isInitialized();
    }

    /** Returns what ends the event. */
    static Runnable gracePeriod(String domain, long gpSeq, int readers) {
        return isRecorderUp() ? GracePeriodEvent.start(domain, gpSeq, readers) : () -> {};
    }

    /** Returns what ends the event. */
    static Runnable callbackBatch(String domain, int callbacks) {
        return isRecorderUp() ? CallbackBatchEvent.start(domain, callbacks) : () -> {};
    }

    static void stall(Stall stall) {
        if (isRecorderUp()) {
            StallEvent.emit(stall);
        }
    }

    @Category("RCU")
    @StackTrace(false)
    abstract static class DomainEvent extends Event {

        @Label("Domain")
        String domain = "";
    }

    @Name("dev.rcu.GracePeriod")
    @Label("Grace Period")
    static final class GracePeriodEvent extends DomainEvent {

        @Label("gp_seq")
        long gpSeq;

        @Label("Readers Waited For")
        int readers;

        static Runnable start(String domain, long gpSeq, int readers) {
            GracePeriodEvent event = new GracePeriodEvent();
            event.domain = domain;
            event.gpSeq = gpSeq;
            event.readers = readers;
            event.begin();
            return event::commit;
        }
    }

    @Name("dev.rcu.CallbackBatch")
    @Label("Callback Batch")
    static final class CallbackBatchEvent extends DomainEvent {

        @Label("Callbacks")
        int callbacks;

        static Runnable start(String domain, int callbacks) {
            CallbackBatchEvent event = new CallbackBatchEvent();
            event.domain = domain;
            event.callbacks = callbacks;
            event.begin();
            return event::commit;
        }
    }

    @Name("dev.rcu.Stall")
    @Label("Stall")
    static final class StallEvent extends DomainEvent {

        @Label("Kind")
        String kind = "";

        @Label("Waited")
        @Timespan
        long waited;

        @Label("Report")
        String report = "";

        static void emit(Stall stall) {
            StallEvent event = new StallEvent();
            event.domain = stall.domain();
            event.kind = stall.kind().name();
            event.waited = stall.duration().toNanos();
            event.report = stall.toString();
            event.commit();
        }
    }
}
