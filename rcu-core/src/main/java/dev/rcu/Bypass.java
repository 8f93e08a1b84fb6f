package dev.rcu;

import java.util.ArrayList;
import java.util.List;

/**
 * One wait for callbacks. The waiter may have the only free thread of the executor that they need, and then their workers
 * take their steps elsewhere until the wait is closed.
 */
final class Bypass implements AutoCloseable {

    private final List<Worker> workers;
    private final List<Worker> bypassing;

    Bypass(List<Worker> workers) {
        this.workers = workers;
        this.bypassing = new ArrayList<>(workers.size());
    }

    /** Call this now and then during the wait. It also sets going again whatever a failure has stopped. */
    void nudge() {
        for (Worker worker : workers) {
            if (!bypassing.contains(worker) && worker.mayNeedThisThread()) {
                worker.beginBypass();
                bypassing.add(worker);
            }
            worker.nudge();
        }
    }

    @Override
    public void close() {
        for (int i = 0; i < bypassing.size(); i++) {
            bypassing.get(i).endBypass();
        }
    }
}
