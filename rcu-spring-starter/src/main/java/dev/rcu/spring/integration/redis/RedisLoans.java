package dev.rcu.spring.integration.redis;

import dev.rcu.spring.generation.Errand;
import dev.rcu.spring.proxy.Lender;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.ReactiveRedisConnection;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/** The connections that callers have taken from one factory. Those that would never come back are moved to the next. */
final class RedisLoans implements Lender.Loans {

    private static final Log log = LogFactory.getLog(RedisLoans.class);
    private static final long RETRY_MILLIS = 2_000;

    /** How long a reload waits for the subscribers. After that they go on moving aside. */
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    /** Those that may have to be moved. */
    private final Set<Loan> open = ConcurrentHashMap.newKeySet();

    /** The rest. Lettuce forgives a caller who never closes a connection, so one that is garbage counts as returned. */
    private final Set<Reference<?>> tickets = ConcurrentHashMap.newKeySet();

    private final ReferenceQueue<Object> abandoned = new ReferenceQueue<>();
    private final AtomicBoolean moving = new AtomicBoolean();
    private volatile boolean reactive;

    /** The bean's proxy, once this factory has been replaced. */
    private volatile @Nullable RedisConnectionFactory live;

    @Override
    public Object lend(Object resource) {
        if (resource instanceof RedisConnection connection) {
            return Loan.standIn(connection, new PlainLoan(connection, this));
        }
        if (!reactive) {
            reactive = true;
        }
        return Loan.standIn(resource, add(new ReactiveLoan((ReactiveRedisConnection) resource, this)));
    }

    /** Keeps the factory open until the result is run. */
    Runnable ticketFor(Object connection) {
        forgetAbandoned();
        Reference<?> ticket = new WeakReference<>(connection, abandoned);
        tickets.add(ticket);
        return () -> tickets.remove(ticket);
    }

    private void forgetAbandoned() {
        for (Reference<?> ticket = abandoned.poll(); ticket != null; ticket = abandoned.poll()) {
            tickets.remove(ticket);
        }
    }

    Loan add(Loan loan) {
        open.add(loan);
        return loan;
    }

    void remove(Loan loan) {
        open.remove(loan);
    }

    boolean hasLentReactively() {
        return reactive;
    }

    Topics topics() {
        return open.stream().map(Loan::topics).reduce(Topics.NONE, Topics::and);
    }

    void moveSubscribersTo(RedisConnectionFactory proxy) {
        live = proxy;
        startMoving(false).ifPresent(move -> move.await(PATIENCE));
    }

    /** It is asked again and again after the last reader, who may have subscribed since the first move. */
    @Override
    public boolean areAllReturned() {
        startMoving(true);
        forgetAbandoned();
        // A loan enters one set before it leaves the other, and may do so either way while they are read.
        boolean noneOpen = tickets.isEmpty() && open.isEmpty();
        return noneOpen && tickets.isEmpty() && !moving.get();
    }

    /** On a thread that is in no section, where the proxy leads to the live factory. */
    private Optional<Errand> startMoving(boolean unread) {
        RedisConnectionFactory proxy = live;
        if (proxy == null
                || open.stream().noneMatch(loan -> loan.canMove(unread))
                || !moving.compareAndSet(false, true)) {
            return Optional.empty();
        }
        return Optional.of(Errand.start("rcu-redis-move", "Moving Redis subscribers", () -> {
            try {
                if (!moveAll(proxy, unread) && unread) {
                    Thread.sleep(RETRY_MILLIS);
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            } finally {
                moving.set(false);
            }
        }));
    }

    private boolean moveAll(RedisConnectionFactory proxy, boolean unread) {
        boolean all = true;
        for (Loan loan : List.copyOf(open)) {
            try {
                loan.moveTo(proxy, unread, RedisLoans::aside);
            } catch (RuntimeException e) {
                all = false;
                log.warn(
                        "A Redis subscriber stays on the old connection factory for now, because the new one failed with "
                                + e.getClass().getName());
            }
        }
        return all;
    }

    /** Briefly, since it hears each message twice until then. */
    private static void aside(Runnable hangUp) {
        Errand.start("rcu-redis-move", "Ending an old Redis subscription", hangUp)
                .await(Duration.ofMillis(500));
    }
}
