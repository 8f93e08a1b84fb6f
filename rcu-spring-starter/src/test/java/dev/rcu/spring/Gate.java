package dev.rcu.spring;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Holds a request in the middle until the test lets it go. */
public final class Gate {

    private final Semaphore arrived = new Semaphore(0);
    private final Semaphore open = new Semaphore(0);

    public void pass() {
        arrived.release();
        try {
            open.tryAcquire(App.PATIENCE.toSeconds(), TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    public void awaitArrival() {
        App.eventually(() -> assertThat(arrived.tryAcquire()).isTrue());
    }

    public void release() {
        open.release();
    }

    public void openForGood() {
        open.release(Integer.MAX_VALUE / 2);
    }
}
