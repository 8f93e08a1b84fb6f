package dev.rcu.spring.reader;

import dev.rcu.spring.section.Hold;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The holds of the tasks that wait for a pool, kept beside its queue so that the queue has the application's own objects.
 * One object may wait several times over. Its runs cannot be told apart, so they take its holds in order.
 */
final class WaitingTasks {

    /** Far longer than a worker takes from the queue to its task. */
    private static final Executor SWEEPS = CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS, Runnable::run);

    private final Collection<Runnable> queue;

    /** Each deque is touched only inside the map's atomic operations, and is never empty. */
    private final Map<Identity, Deque<Ticket>> tickets = new ConcurrentHashMap<>();

    private final AtomicBoolean sweeping = new AtomicBoolean();

    WaitingTasks(Collection<Runnable> queue) {
        this.queue = queue;
    }

    /** Takes over the hold for a task that {@code submission} offers to the pool. */
    void add(Runnable task, @Nullable Hold hold, Runnable submission) {
        Ticket ticket = new Ticket(hold);
        tickets.compute(new Identity(task), (same, earlier) -> {
            Deque<Ticket> all = earlier != null ? earlier : new ArrayDeque<>(1);
            all.add(ticket);
            return all;
        });
        try {
            submission.run();
        } finally {
            ticket.submittedAt = System.nanoTime();
            ticket.submitted = true;
            sweepLater();
        }
    }

    /** Hands over the hold for one run of the task, if that has any. */
    @Nullable
    Hold claim(Runnable task) {
        return take(task, Deque::poll);
    }

    /** For a task that has been taken out of the queue. */
    void removed(Runnable task) {
        drop(claim(task));
    }

    /** For a task that has not got into the queue. */
    void refused(Runnable task) {
        drop(take(task, Deque::pollLast));
    }

    private @Nullable Hold take(Runnable task, Function<Deque<Ticket>, Ticket> end) {
        AtomicReference<@Nullable Hold> taken = new AtomicReference<>();
        tickets.computeIfPresent(new Identity(task), (same, all) -> {
            taken.set(end.apply(all).hold);
            return all.isEmpty() ? null : all;
        });
        return taken.get();
    }

    private static void drop(@Nullable Hold hold) {
        if (hold != null) {
            hold.close();
        }
    }

    private void sweepLater() {
        if (!sweeping.get() && !tickets.isEmpty() && sweeping.compareAndSet(false, true)) {
            SWEEPS.execute(this::sweep);
        }
    }

    /** Finds the tasks that were dropped without a word: by a policy of the application's, or straight from the queue. */
    private void sweep() {
        try {
            long start = System.nanoTime();
            Map<Identity, Integer> queued = new HashMap<>();
            for (Object task : queue.toArray()) {
                queued.merge(new Identity(task), 1, Integer::sum);
            }
            for (Identity task : tickets.keySet()) {
                tickets.computeIfPresent(task, (same, all) -> {
                    long due = all.stream()
                            .filter(ticket -> ticket.wasSubmittedBy(start))
                            .count();
                    dropIfMissedTwice(all, due - queued.getOrDefault(task, 0));
                    return all.isEmpty() ? null : all;
                });
            }
        } finally {
            // A submitter adds its ticket before it reads this flag, so one of the two sees the other.
            sweeping.set(false);
            sweepLater();
        }
    }

    /** Once is not enough: a worker may have taken the task, and not yet its ticket. */
    private static void dropIfMissedTwice(Deque<Ticket> all, long missing) {
        Iterator<Ticket> oldestFirst = all.iterator();
        for (long index = 0; oldestFirst.hasNext(); index++) {
            Ticket ticket = oldestFirst.next();
            if (index < missing && ticket.missed) {
                oldestFirst.remove();
                drop(ticket.hold);
            }
            ticket.missed = index < missing;
        }
    }

    private static final class Ticket {

        final @Nullable Hold hold;
        long submittedAt;

        /** Publishes the time. Until then the submitter may be waiting for room in the queue. */
        volatile boolean submitted;

        boolean missed;

        Ticket(@Nullable Hold hold) {
            this.hold = hold;
        }

        boolean wasSubmittedBy(long time) {
            return submitted && submittedAt - time < 0;
        }
    }

    private record Identity(Object task) {

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Identity that && task == that.task;
        }

        @Override
        public int hashCode() {
            return System.identityHashCode(task);
        }
    }
}
