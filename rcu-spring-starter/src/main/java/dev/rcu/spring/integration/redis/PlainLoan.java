package dev.rcu.spring.integration.redis;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.lang.reflect.Method;
import java.util.Set;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.Message;
import org.springframework.data.redis.connection.MessageListener;
import org.springframework.data.redis.connection.RedisClusterConnection;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.Subscription;
import org.springframework.data.redis.connection.SubscriptionListener;
import org.springframework.data.redis.core.ConvertingCursor;
import org.springframework.data.redis.core.Cursor;

/**
 * A blocking connection. Once it has subscribed, another can take its place without its owner noticing.
 *
 * <p>Commands take no lock. Only a change of the topics waits for a move, or it could be made to the connection that is
 * being given up.
 */
final class PlainLoan extends Loan {

    private static final Set<String> SUBSCRIBING = Set.of("subscribe", "pSubscribe");
    private static final Set<String> WITH_CURSORS =
            Set.of("keyCommands", "hashCommands", "setCommands", "zSetCommands");

    private final Lock changing = new ReentrantLock();
    private final Runnable ticket;

    /** These three are written under the lock once it has subscribed. */
    private volatile RedisConnection connection;

    private volatile RedisLoans home;
    private volatile @Nullable Relay relay;

    PlainLoan(RedisConnection connection, RedisLoans home) {
        this.connection = connection;
        this.home = home;
        this.ticket = home.ticketFor(connection);
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
        String name = method.getName();
        if (name.equals("close")) {
            close();
            return null;
        }
        if (SUBSCRIBING.contains(name) && isLettuce()) {
            Relay first = new Relay((MessageListener) arguments[0]);
            forward(connection, method, new Object[] {first, arguments[1]});
            relay = first;
            home.add(this);
            ticket.run();
            return null;
        }
        if (relay != null && (name.equals("getSubscription") || name.equals("isSubscribed"))) {
            Object answer = locked(() -> forward(connection, method, arguments));
            return answer instanceof Subscription subscription ? following(subscription) : answer;
        }
        RedisConnection target = connection;
        Object result = command(target, method, arguments);
        if (result == target && method.getReturnType().isInstance(proxy)) {
            return proxy;
        }
        return result != null && WITH_CURSORS.contains(name)
                ? standIn(result, (self, command, given) -> command(result, command, given))
                : result;
    }

    /** A cursor closes the driver's connection itself, also when it fails, and a template's {@code scan} relies on that. */
    private @Nullable Object command(Object target, Method method, Object[] arguments) throws Throwable {
        if (method.getReturnType() != Cursor.class) {
            return forward(target, method, arguments);
        }
        try {
            return forward(target, method, arguments) instanceof Cursor<?> cursor ? watched(cursor) : null;
        } catch (RuntimeException e) {
            afterCursor();
            throw e;
        }
    }

    private <T> Cursor<T> watched(Cursor<T> cursor) {
        return new ConvertingCursor<T, T>(cursor, item -> item) {
            @Override
            public void close() {
                try {
                    super.close();
                } finally {
                    afterCursor();
                }
            }
        };
    }

    /** Not every cursor of a cluster closes its connection. Jedis calls one open that is back in its pool. */
    private void afterCursor() {
        if (isLettuce() ? connection.isClosed() : !(connection instanceof RedisClusterConnection)) {
            ticket.run();
        }
    }

    /** Jedis keeps the subscribing thread, so its connection cannot be changed under it. */
    private boolean isLettuce() {
        return connection.getClass().getName().contains("Lettuce");
    }

    private Object following(Subscription first) {
        return standIn(
                first,
                (proxy, method, arguments) -> method.getName().equals("getListener")
                        ? requireNonNull(relay).listener
                        : locked(() ->
                                forward(requireNonNullElse(connection.getSubscription(), first), method, arguments)));
    }

    private @Nullable Object locked(Step step) throws Throwable {
        changing.lock();
        try {
            return step.run();
        } finally {
            changing.unlock();
        }
    }

    private void close() {
        boolean subscribed = relay != null;
        if (subscribed) {
            changing.lock();
        }
        try {
            connection.close();
        } finally {
            home.remove(this);
            ticket.run();
            if (subscribed) {
                changing.unlock();
            }
        }
    }

    @Override
    Topics topics() {
        Subscription subscription = relay == null ? null : connection.getSubscription();
        return subscription == null ? Topics.NONE : new Topics(subscription.getChannels(), subscription.getPatterns());
    }

    @Override
    boolean canMove(boolean unread) {
        return !topics().isEmpty();
    }

    @Override
    void moveTo(RedisConnectionFactory live, boolean unread, Consumer<Runnable> afterwards) {
        if (!canMove(unread)) {
            return;
        }
        PlainLoan other = behind(live.getConnection(), PlainLoan.class);
        changing.lock();
        try {
            Topics topics = topics();
            if (!topics.isEmpty()) {
                Relay next = new Relay(requireNonNull(relay).listener);
                topics.subscribe(other.connection, next);
                tradePlacesWith(other, next);
            }
        } finally {
            changing.unlock();
            // It now has the old connection, or else the new one that was of no use.
            afterwards.accept(other::hangUp);
        }
    }

    /** Neither factory is without a loan at any moment. */
    private void tradePlacesWith(PlainLoan other, Relay next) {
        RedisConnection old = connection;
        RedisLoans oldHome = home;
        requireNonNull(relay).retired = true;
        relay = next;
        connection = other.connection;
        home = other.home;
        other.connection = old;
        other.home = oldHome;
        if (home != oldHome) {
            home.add(this);
            oldHome.add(other);
            oldHome.remove(this);
        }
    }

    /** Closing alone would drop the messages on the wire. The server's answers come after them. */
    private void hangUp() {
        try {
            Subscription subscription = connection.getSubscription();
            if (subscription != null) {
                subscription.unsubscribe();
                subscription.pUnsubscribe();
            }
        } finally {
            close();
        }
    }

    private interface Step {
        @Nullable
        Object run() throws Throwable;
    }

    /** Keeps it from the listener that a connection is given up, since the subscription goes on. */
    private static final class Relay implements MessageListener, SubscriptionListener {

        final MessageListener listener;
        volatile boolean retired;

        Relay(MessageListener listener) {
            this.listener = listener;
        }

        private SubscriptionListener told() {
            return !retired && listener instanceof SubscriptionListener wants ? wants : NO_OP_SUBSCRIPTION_LISTENER;
        }

        @Override
        public void onMessage(Message message, byte @Nullable [] pattern) {
            listener.onMessage(message, pattern);
        }

        @Override
        public void onChannelSubscribed(byte[] channel, long count) {
            told().onChannelSubscribed(channel, count);
        }

        @Override
        public void onChannelUnsubscribed(byte[] channel, long count) {
            told().onChannelUnsubscribed(channel, count);
        }

        @Override
        public void onPatternSubscribed(byte[] pattern, long count) {
            told().onPatternSubscribed(pattern, count);
        }

        @Override
        public void onPatternUnsubscribed(byte[] pattern, long count) {
            told().onPatternUnsubscribed(pattern, count);
        }
    }
}
