package dev.rcu;

import java.util.List;
import java.util.random.RandomGenerator;

/** Each way to wait for a grace period. */
enum Wait {
    NORMAL,
    EXPEDITED,
    FUTURE,
    POLLED,
    ALL_DOMAINS;

    private static final RcuDomain IDLE = RcuDomain.create("unused");

    static Wait any(RandomGenerator random) {
        List<Wait> all = List.of(values());
        return all.get(random.nextInt(all.size()));
    }

    void on(RcuDomain rcu) {
        switch (this) {
            case NORMAL -> rcu.synchronize();
            case EXPEDITED -> rcu.synchronizeExpedited();
            case FUTURE -> rcu.synchronizeAsync().join();
            case POLLED -> {
                GracePeriod next = rcu.nextGracePeriod().start();
                while (!next.hasElapsed()) {
                    Thread.yield();
                }
            }
            case ALL_DOMAINS -> RcuDomain.synchronizeAll(IDLE, rcu);
        }
    }
}
