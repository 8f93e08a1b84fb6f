package dev.rcu.spring.integration.redis;

import dev.rcu.spring.build.Client;
import dev.rcu.spring.publish.Generations;
import java.util.Optional;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.context.Lifecycle;
import org.springframework.dao.DataAccessException;
import org.springframework.data.redis.connection.ReactiveRedisConnectionFactory;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.listener.RedisMessageListenerContainer;

/** Checks a new Redis connection factory, and moves the subscribers to it. */
public final class RedisClient implements Client<RedisConnectionFactory> {

    private final Generations generations;
    private final ListableBeanFactory beanFactory;

    public RedisClient(Generations generations, ListableBeanFactory beanFactory) {
        this.generations = generations;
        this.beanFactory = beanFactory;
    }

    @Override
    public Class<RedisConnectionFactory> type() {
        return RedisConnectionFactory.class;
    }

    @Override
    public void check(String beanName, RedisConnectionFactory previous, RedisConnectionFactory next) {
        if (next instanceof Lifecycle factory && !factory.isRunning()) {
            if (!(previous instanceof Lifecycle old && old.isRunning())) {
                return;
            }
            factory.start();
        }
        try (RedisConnection connection = next.getConnection()) {
            ping(connection);
        }
        loansOf(previous).ifPresent(loans -> {
            Topics topics = loans.topics();
            if (!topics.isEmpty() && isLettuce(next)) {
                // A user may be let in, and yet not be allowed these channels.
                try (RedisConnection connection = next.getConnection()) {
                    topics.subscribe(connection, (message, pattern) -> {});
                }
            }
            if (loans.hasLentReactively() && next instanceof ReactiveRedisConnectionFactory reactive) {
                // The first one blocks while it connects, which an event loop must not.
                reactive.getReactiveConnection().close();
            }
        });
    }

    private static void ping(RedisConnection connection) {
        try {
            connection.ping();
        } catch (DataAccessException e) {
            // The server has accepted a user who may not ping.
            if (!String.valueOf(e.getMostSpecificCause().getMessage()).startsWith("NOPERM")) {
                throw e;
            }
        }
    }

    @Override
    public void moveOver(String beanName, RedisConnectionFactory previous, RedisConnectionFactory next) {
        RedisConnectionFactory proxy = beanFactory.getBean(beanName, RedisConnectionFactory.class);
        loansOf(previous).ifPresent(loans -> loans.moveSubscribersTo(proxy));
        if (!isLettuce(previous)) {
            beanFactory.getBeansOfType(RedisMessageListenerContainer.class, false, false).values().stream()
                    .filter(container -> container.getConnectionFactory() == proxy && container.isRunning())
                    .forEach(container -> {
                        container.stop();
                        container.start();
                    });
        }
    }

    private static boolean isLettuce(RedisConnectionFactory factory) {
        return !new RedisLender().telltales(factory).isEmpty();
    }

    private Optional<RedisLoans> loansOf(RedisConnectionFactory factory) {
        return generations.lives().of(factory).map(life -> (RedisLoans) life.loans(new RedisLender()));
    }
}
