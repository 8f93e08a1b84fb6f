package dev.rcu.spring.publish;

import static java.util.Objects.requireNonNull;

import dev.rcu.RcuDomain;
import dev.rcu.spring.generation.Errand;
import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.section.ThreadViews;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * The replaced generations, until their last close. Each goes when its grace period has passed or, while somebody holds
 * that up, as soon as no reader is on it. So a stuck reader keeps only what it can see.
 */
final class Draining {

    private static final Log log = LogFactory.getLog(Draining.class);
    private static final long POLL_MILLIS = 25;

    /** How long a close holds up those of later generations. */
    private static final Duration PROMPT = Duration.ofMillis(500);

    private final RcuDomain domain;
    private final ThreadViews views;
    private final BiFunction<Generation, List<Instance>, Retirement> retirements;
    private final Executor polls;
    private final ConcurrentMap<Long, Old> byNumber = new ConcurrentSkipListMap<>();
    /** Those on trial. One leaves only after it has become the newest, or one of the old. */
    final Set<Generation> tried = ConcurrentHashMap.newKeySet();

    private final AtomicBoolean polling = new AtomicBoolean();

    /** Two generations that went at once would each leave a shared instance to the other. */
    private final Lock closing = new ReentrantLock();

    private volatile boolean finished;

    Draining(
            RcuDomain domain,
            ThreadViews views,
            BiFunction<Generation, List<Instance>, Retirement> retirements,
            Executor callbacks) {
        this.domain = domain;
        this.views = views;
        this.retirements = retirements;
        this.polls = CompletableFuture.delayedExecutor(POLL_MILLIS, TimeUnit.MILLISECONDS, poll -> {
            try {
                callbacks.execute(poll);
            } catch (RuntimeException refused) {
                polling.set(false);
                pollLater();
            }
        });
    }

    /** Call this before unpublishing, so that at no moment the generation's instances seem to be nobody's. */
    void expect(Generation generation, Runnable afterwards) {
        byNumber.put(generation.number(), new Old(generation, afterwards));
    }

    /** Call this after unpublishing. */
    void retire(long number) {
        requireNonNull(byNumber.get(number)).unpublished = true;
        closeAfterGracePeriod(number);
        pollLater();
    }

    /** By number, since the callback may wait behind a stuck reader long after the generation has gone. */
    private void closeAfterGracePeriod(long number) {
        domain.call(() -> {
            Old old = byNumber.get(number);
            if (old == null) {
                return;
            }
            if (old.generation.forks.get() > 0) {
                closeAfterGracePeriod(number);
            } else {
                old.unread = true;
                closeUnread();
            }
        });
    }

    private void pollLater() {
        if (!finished && !byNumber.isEmpty() && polling.compareAndSet(false, true)) {
            polls.execute(this::poll);
        }
    }

    private void poll() {
        try {
            for (Old old : byNumber.values()) {
                // The forks last: one is counted before the section that it came from closes.
                if (old.unpublished
                        && domain.readersOf(old.generation.number()) == 0
                        && old.generation.forks.get() == 0) {
                    old.unread = true;
                }
            }
            closeUnread();
        } finally {
            polling.set(false);
            pollLater();
        }
    }

    private void closeUnread() {
        closing.lock();
        try {
            for (Old old : byNumber.values()) {
                if (old.unread && tryToClose(old)) {
                    byNumber.remove(old.generation.number());
                    old.afterwards.run();
                }
            }
        } finally {
            closing.unlock();
        }
    }

    /** Returns whether nothing of it is left. A slow close goes on aside, and a later poll finds it done. */
    private boolean tryToClose(Old old) {
        Errand underWay = old.closer;
        if (underWay != null && !underWay.isDone()) {
            return false;
        }
        // Anew each time: a generation that has gone meanwhile may have left a shared instance to this one.
        Retirement retirement = retirementOf(old);
        if (retirement.ready().isEmpty()) {
            return retirement.isFinished();
        }
        Errand closer = Errand.start(
                "rcu-retire", "Closing generation " + old.generation.number(), retirement::closeUnlessLent);
        old.closer = closer;
        return closer.await(PROMPT) && retirement.isFinished();
    }

    /** Of the instances that no other generation has. */
    private Retirement retirementOf(Old old) {
        // In the order in which a generation moves, so that one which moves meanwhile is found further on.
        List<Generation> others = new ArrayList<>(tried);
        others.add(views.newest());
        byNumber.values().stream().filter(other -> other != old).forEach(other -> others.add(other.generation));
        List<Instance> unshared = IntStream.range(0, old.generation.instances.length)
                .mapToObj(old.generation::instance)
                .filter(instance -> others.stream().noneMatch(other -> other.has(instance)))
                .sorted(Comparator.comparingLong(instance -> instance.serial))
                .toList();
        return retirements.apply(old.generation, unshared);
    }

    int count() {
        return byNumber.size();
    }

    /** Oldest first. */
    Stream<Generation> generations() {
        return byNumber.values().stream().map(old -> old.generation);
    }

    /**
     * Waits for readers, callbacks and borrowed connections, if there is anything that would be closed under them. Once
     * time is up it closes the old instances anyway.
     */
    void finish(Duration timeout) {
        if (Stream.concat(Stream.of(views.newest()), generations()).noneMatch(Generation::hasAnythingToClose)) {
            closeDomainAtOnce();
        } else if (!awaitDrained(timeout)) {
            log.warn("Shutting down with %d read sections open and %d old generations not closed; closing them now"
                    .formatted(domain.stats().activeReaders(), count()));
        }
        finished = true;
        for (Old old : byNumber.values()) {
            retirementOf(old).closeAll();
            byNumber.remove(old.generation.number());
        }
    }

    private void closeDomainAtOnce() {
        try {
            domain.close(Duration.ZERO);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (IllegalStateException insideASection) {
            log.debug("The domain's threads are left to end when they are idle");
        }
    }

    private boolean awaitDrained(Duration timeout) {
        long start = System.nanoTime();
        boolean drained = false;
        try {
            // Queued so that closing waits for today's readers too, and not only for the last reload's.
            domain.call(this::awaitForksOfTheNewest);
            drained = domain.close(timeout);
            while (drained && !byNumber.isEmpty()) {
                // The callback executor may have been shut down by now.
                if (closing.tryLock()) {
                    try {
                        closeUnread();
                    } finally {
                        closing.unlock();
                    }
                }
                drained = byNumber.isEmpty()
                        || Duration.ofNanos(System.nanoTime() - start).compareTo(timeout) < 0;
                Thread.sleep(POLL_MILLIS);
            }
        } catch (InterruptedException e) {
            drained = false;
            Thread.currentThread().interrupt();
        } catch (IllegalStateException e) {
            log.warn("The application is being closed from inside a read section, so it cannot wait for readers");
        }
        return drained;
    }

    private void awaitForksOfTheNewest() {
        if (!finished && views.newest().forks.get() > 0) {
            domain.call(this::awaitForksOfTheNewest);
        }
    }

    private static final class Old {

        final Generation generation;
        final Runnable afterwards;
        volatile boolean unpublished;
        volatile boolean unread;
        volatile @Nullable Errand closer;

        Old(Generation generation, Runnable afterwards) {
            this.generation = generation;
            this.afterwards = afterwards;
        }
    }
}
