package dev.rcu.recipes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.RcuDomain;
import dev.rcu.ReadSection;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class PhasedStateChangeTest {

    private final RcuDomain rcu =
            RcuDomain.builder("maintenance").checking(true).build();
    private final AtomicInteger onFastPath = new AtomicInteger();
    private final AtomicInteger served = new AtomicInteger();
    private volatile boolean careful;

    void serve() {
        try (ReadSection section = rcu.read()) {
            if (careful) {
                slowPath();
            } else {
                fastPath();
            }
        }
    }

    void maintain(Runnable work) {
        careful = true;
        rcu.synchronize(); // nobody is on the fast path any more
        work.run();
        careful = false;
    }

    private void slowPath() {
        served.incrementAndGet();
    }

    private void fastPath() {
        onFastPath.incrementAndGet();
        LockSupport.parkNanos(2_000_000);
        onFastPath.decrementAndGet();
    }

    @Test
    void maintenanceNeverOverlapsTheFastPath() {
        for (int round = 0; round < 30; round++) {
            CompletableFuture<Void> request = CompletableFuture.runAsync(this::serve);
            while (onFastPath.get() == 0 && !request.isDone()) {
                Thread.onSpinWait();
            }
            maintain(() -> {
                assertThat(onFastPath).hasValue(0);
                serve();
            });
        }
        assertThat(served).hasValue(30);
    }
}
