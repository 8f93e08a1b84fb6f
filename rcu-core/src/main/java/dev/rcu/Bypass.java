package dev.rcu;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * One wait for callbacks. The waiter may have the only free thread of the executor that they need, and then their workers
 * take their steps elsewhere until the wait is closed. The callbacks may in turn wait for other domains, which learn from
 * {@link #blocks} that their executor is not coming.
 */
final class Bypass implements AutoCloseable {

    /** The open waits, of all domains, that take up an executor's thread. */
    private static final Queue<Bypass> BLOCKING = new ConcurrentLinkedQueue<>();

    private final Engine engine;
    private final List<Worker> bypassing;
    private final List<Executor> blocked = new CopyOnWriteArrayList<>();

    Bypass(Engine engine) {
        this.engine = engine;
        this.bypassing = new ArrayList<>(engine.workers.size());
        engine.waits.incrementAndGet();
    }

    static boolean blocks(Executor executor) {
        return BLOCKING.stream().anyMatch(wait -> wait.blocked.contains(executor));
    }

    /** Call this now and then during the wait. It also sets going again whatever a failure has stopped. */
    void nudge() {
        block(SuppliedExecutor.ofThisThread());
        for (Worker worker : engine.workers) {
            if (!bypassing.contains(worker) && worker.mayNeedThisThread()) {
                worker.beginBypass();
                bypassing.add(worker);
                block(worker.executor());
            }
            worker.nudge();
        }
    }

    private void block(@Nullable Executor executor) {
        if (executor != null && !blocked.contains(executor)) {
            blocked.add(executor);
            if (blocked.size() == 1) {
                BLOCKING.add(this);
            }
        }
    }

    @Override
    public void close() {
        engine.waits.decrementAndGet();
        for (int i = 0; i < bypassing.size(); i++) {
            bypassing.get(i).endBypass();
        }
        if (!blocked.isEmpty()) {
            BLOCKING.remove(this);
        }
    }
}
