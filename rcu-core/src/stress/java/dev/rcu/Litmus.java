package dev.rcu;

import java.time.Duration;
import java.util.concurrent.Semaphore;

/** What the jcstress tests share. All their data is in plain fields: volatile ones would pass without RCU. */
final class Litmus {

    /** Few places, so that a grace period is over quickly and the races are tight. */
    static final RcuDomain RCU = withPlaces(16);

    /** With one place, which a parked thread takes, every other thread has to borrow a slot. */
    static final RcuDomain CROWDED = withPlaces(1);

    private static final ThreadLocal<RcuReader> READERS = ThreadLocal.withInitial(RCU::registerReader);
    private static final ThreadLocal<QsbrReader> QSBR = ThreadLocal.withInitial(() -> {
        QsbrReader reader = RCU.registerQsbr();
        reader.offline();
        return reader;
    });

    static {
        Thread resident = new Thread(() -> {
            CROWDED.read().close();
            new Semaphore(0).acquireUninterruptibly();
        });
        resident.setDaemon(true);
        resident.start();
    }

    private Litmus() {}

    private static RcuDomain withPlaces(int places) {
        RcuDomain.Builder builder = RcuDomain.builder("litmus").fenceFreeReaders(Boolean.getBoolean("fenceFree"));
        // Or else the readers would fence throughout.
        builder.options.fencesLinger = Duration.ZERO;
        builder.options.residents = places;
        return builder.build();
    }

    /** Stays in the section long enough for a grace period that does not wait to fit in, also one on another thread. */
    static void dawdle(boolean forAnotherThread) {
        for (int spins = forAnotherThread ? 2000 : 8; spins > 0; spins--) {
            Thread.onSpinWait();
        }
    }

    static ReadSection registered() {
        return READERS.get().read();
    }

    static ReadSection qsbr() {
        QsbrReader reader = QSBR.get();
        reader.online();
        return reader::offline;
    }
}
