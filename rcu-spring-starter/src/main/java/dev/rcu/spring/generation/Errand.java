package dev.rcu.spring.generation;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** The application's code on a thread of its own, so that neither an {@link Error} nor a hang in it reaches the sender. */
public final class Errand {

    private static final Log log = LogFactory.getLog(Errand.class);

    private final String what;
    private final Thread thread;
    private final CountDownLatch done = new CountDownLatch(1);

    private Errand(String threadName, String what, Runnable work) {
        this.what = what;
        this.thread = new Thread(null, () -> run(work), threadName, 0, false);
    }

    /** Starts {@code work}, which the log calls {@code what} at the beginning of a sentence. */
    public static Errand start(String threadName, String what, Runnable work) {
        Errand errand = new Errand(threadName, what, work);
        errand.thread.setDaemon(true);
        errand.thread.start();
        return errand;
    }

    /** Runs {@code work} on this thread, and logs a failure without its message, which may quote a value. */
    public static void attempt(String what, Runnable work) {
        try {
            work.run();
        } catch (Throwable thrown) {
            log.warn(what + " failed with " + thrown.getClass().getName());
        }
    }

    /** Its class and where it came from, but not its message. */
    public static String describe(Throwable thrown) {
        return thrown.getClass().getName()
                + Stream.of(thrown.getStackTrace())
                        .limit(3)
                        .map(frame -> ", at " + frame)
                        .collect(Collectors.joining());
    }

    private void run(Runnable work) {
        attempt(what, work);
        done.countDown();
    }

    public boolean isDone() {
        return done.getCount() == 0;
    }

    /** Returns whether it is done. An interrupt is kept for later: what follows relies on this work having had its time. */
    public boolean await(Duration patience) {
        long deadline = System.nanoTime() + TimeUnit.NANOSECONDS.convert(patience);
        boolean interrupted = false;
        try {
            while (true) {
                try {
                    return done.await(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Waits for it, and once time is up interrupts it and leaves it behind. */
    public void finishWithin(Duration patience) {
        if (!await(patience)) {
            log.warn(what + " has not ended within rcu.reload.timeout; it is interrupted and no longer waited for"
                    + Stream.of(thread.getStackTrace())
                            .map(frame -> "\n\tat " + frame)
                            .collect(Collectors.joining()));
            thread.interrupt();
        }
    }
}
