package dev.rcu.spring.integration.redis;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.lang.reflect.Method;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.ReactiveRedisConnection;
import org.springframework.data.redis.connection.ReactiveRedisConnectionFactory;
import org.springframework.data.redis.connection.ReactiveSubscription;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.SubscriptionListener;
import reactor.core.publisher.Mono;

/**
 * A reactive connection. A listener container keeps one for good, and only makes subscriptions on it. So the subscriptions
 * move, and after them the connection, unless it has been used for anything else.
 */
final class ReactiveLoan extends Loan {

    private static final int FOR_GOOD = Integer.MAX_VALUE;

    @SuppressWarnings("UnnecessaryLambda") // compared by identity
    private static final Runnable CLOSED = () -> {};

    private final AtomicReference<Seat> seat;
    private final AtomicReference<@Nullable Runnable> ticket = new AtomicReference<>();

    /** Those that it was asked for, wherever they are by now. */
    private final Set<MovingSubscription> made = ConcurrentHashMap.newKeySet();

    /** Those that listen on it. */
    private final Set<MovingSubscription> residents = ConcurrentHashMap.newKeySet();

    ReactiveLoan(ReactiveRedisConnection connection, RedisLoans home) {
        this.seat = new AtomicReference<>(new Seat(connection, home, 0));
    }

    static ReactiveLoan from(RedisConnectionFactory live) {
        return behind(((ReactiveRedisConnectionFactory) live).getReactiveConnection(), ReactiveLoan.class);
    }

    private Seat seat() {
        return requireNonNull(seat.get());
    }

    private Seat tie(int more) {
        return requireNonNull(seat.updateAndGet(now -> now.ties == FOR_GOOD
                ? now
                : new Seat(now.connection, now.home, more == FOR_GOOD ? FOR_GOOD : now.ties + more)));
    }

    /** For commands, which may be under way at any time from now on. */
    private ReactiveRedisConnection settle() {
        Seat last = tie(FOR_GOOD);
        if (ticket.get() == null) {
            Runnable mine = last.home.ticketFor(last.connection);
            if (!ticket.compareAndSet(null, mine)) {
                mine.run();
            } else if (residents.isEmpty()) {
                last.home.remove(this);
            }
        }
        return last.connection;
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
        return switch (method.getName()) {
            case "closeLater" -> close();
            case "close" -> close().block();
            case "toString" -> seat().connection.toString();
            case "pubSubCommands" ->
                standIn(seat().connection.pubSubCommands(), (self, command, given) -> pubSub(command, given));
            default -> forward(settle(), method, arguments);
        };
    }

    private @Nullable Object pubSub(Method command, Object[] arguments) throws Throwable {
        if (!command.getName().equals("createSubscription")) {
            return forward(settle().pubSubCommands(), command, arguments);
        }
        SubscriptionListener listener = arguments.length == 0
                ? SubscriptionListener.NO_OP_SUBSCRIPTION_LISTENER
                : (SubscriptionListener) arguments[0];
        return MovingSubscription.on(this, listener, made::remove).doOnNext(made::add);
    }

    /** The connection stays where it is until the subscription {@linkplain #untie leaves}. */
    Mono<ReactiveSubscription> subscription(SubscriptionListener listener) {
        return Mono.defer(() -> tie(1).connection.pubSubCommands().createSubscription(listener))
                .doOnError(failure -> tie(-1));
    }

    void admit(MovingSubscription resident) {
        residents.add(resident);
        RedisLoans home = seat().home;
        home.add(this);
        if (ticket.get() == CLOSED) {
            home.remove(this);
        }
    }

    void dismiss(MovingSubscription resident) {
        residents.remove(resident);
    }

    void untie() {
        tie(-1);
    }

    Mono<Void> close() {
        return Mono.defer(() -> {
            Seat last = tie(FOR_GOOD);
            List.copyOf(made).forEach(MovingSubscription::end);
            return last.connection.closeLater().doFinally(signal -> {
                requireNonNullElse(ticket.getAndSet(CLOSED), CLOSED).run();
                last.home.remove(this);
            });
        });
    }

    @Override
    Topics topics() {
        return residents.stream().map(MovingSubscription::topics).reduce(Topics.NONE, Topics::and);
    }

    /** While there are readers, an unused connection may be one of theirs, and must stay in their generation. */
    @Override
    boolean canMove(boolean unread) {
        return !residents.isEmpty() || (unread && seat().ties == 0);
    }

    @Override
    void moveTo(RedisConnectionFactory live, boolean unread, Consumer<Runnable> afterwards) {
        for (MovingSubscription resident : List.copyOf(residents)) {
            afterwards.accept(resident.moveTo(from(live)));
        }
        Seat old = seat();
        if (unread && old.ties == 0) {
            ReactiveLoan other = from(live);
            // Tied, so that its own factory's retirement does not move it meanwhile.
            Seat taken = other.tie(FOR_GOOD);
            Seat fresh = new Seat(taken.connection, taken.home, 0);
            // First, so that a close which follows the exchange finds it there.
            fresh.home.add(this);
            if (seat.compareAndSet(old, fresh)) {
                fresh.home.remove(other);
                old.connection
                        .closeLater()
                        .doFinally(signal -> old.home.remove(this))
                        .onErrorComplete()
                        .block();
            } else {
                fresh.home.remove(this);
                other.close().block();
            }
        }
    }

    /** @param ties how many things keep it on this connection */
    private record Seat(ReactiveRedisConnection connection, RedisLoans home, int ties) {}
}
