package dev.rcu.spring.generation;

import dev.rcu.RcuDomain;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** The replaced generations, from their publication's grace period to their last close. */
final class Draining {

    private static final Log log = LogFactory.getLog(Draining.class);
    private static final long LOAN_POLL_MILLIS = 25;

    private final RcuDomain domain;

    /** Oldest first. */
    private final Queue<Retirement> retirements = new ConcurrentLinkedQueue<>();

    Draining(RcuDomain domain) {
        this.domain = domain;
    }

    /** Call this after unpublishing. */
    void add(Retirement retirement, Runnable afterwards) {
        retirements.add(retirement);
        continueLater(retirement, afterwards);
    }

    private void continueLater(Retirement retirement, Runnable afterwards) {
        domain.call(() -> {
            boolean finished = true;
            try {
                finished = retirement.closeUnlessLent();
            } finally {
                if (finished) {
                    retirements.remove(retirement);
                    afterwards.run();
                }
            }
            if (!finished) {
                CompletableFuture.delayedExecutor(LOAN_POLL_MILLIS, TimeUnit.MILLISECONDS, Runnable::run)
                        .execute(() -> pollAgain(retirement, afterwards));
            }
        });
    }

    private void pollAgain(Retirement retirement, Runnable afterwards) {
        try {
            continueLater(retirement, afterwards);
        } catch (IllegalStateException closed) {
            log.debug("Shutdown has taken over the wait for borrowed connections");
        }
    }

    int count() {
        return retirements.size();
    }

    /** Waits for readers, callbacks and borrowed connections. Once time is up it closes the old instances under them. */
    void finish(Duration timeout) {
        long start = System.nanoTime();
        boolean drained = false;
        try {
            // Queued so that closing waits for today's readers too, and not only for the last reload's.
            domain.call(() -> {});
            drained = domain.close(timeout);
            while (drained && !retirements.isEmpty()) {
                retirements.removeIf(Retirement::closeUnlessLent);
                drained = retirements.isEmpty()
                        || Duration.ofNanos(System.nanoTime() - start).compareTo(timeout) < 0;
                Thread.sleep(retirements.isEmpty() ? 0 : LOAN_POLL_MILLIS);
            }
        } catch (InterruptedException e) {
            drained = false;
            Thread.currentThread().interrupt();
        } catch (IllegalStateException e) {
            log.warn("The application is being closed from inside a read section, so it cannot wait for readers");
        }
        if (!drained) {
            log.warn("Shutting down with %d read sections open and %d old generations not closed; closing them now"
                    .formatted(domain.stats().activeReaders(), retirements.size()));
            retirements.forEach(Retirement::closeAll);
        }
    }
}
