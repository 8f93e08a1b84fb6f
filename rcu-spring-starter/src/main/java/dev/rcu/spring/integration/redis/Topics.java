package dev.rcu.spring.integration.redis;

import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.data.redis.connection.MessageListener;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.Subscription;

/** What a subscription listens to. */
record Topics(Collection<byte[]> channels, Collection<byte[]> patterns) {

    static final Topics NONE = new Topics(List.of(), List.of());

    boolean isEmpty() {
        return channels.isEmpty() && patterns.isEmpty();
    }

    Topics and(Topics more) {
        return new Topics(
                Stream.concat(channels.stream(), more.channels.stream()).toList(),
                Stream.concat(patterns.stream(), more.patterns.stream()).toList());
    }

    /** Returns once the server has agreed. Only for a driver whose subscriptions do not block. */
    void subscribe(RedisConnection connection, MessageListener listener) {
        if (!channels.isEmpty()) {
            connection.subscribe(listener, channels.toArray(byte[][]::new));
        }
        if (!patterns.isEmpty()) {
            Subscription begun = connection.getSubscription();
            if (begun == null) {
                connection.pSubscribe(listener, patterns.toArray(byte[][]::new));
            } else {
                begun.pSubscribe(patterns.toArray(byte[][]::new));
            }
        }
    }
}
