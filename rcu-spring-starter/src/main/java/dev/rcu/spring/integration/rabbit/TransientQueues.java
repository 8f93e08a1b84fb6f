package dev.rcu.spring.integration.rabbit;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.DefaultConsumer;
import com.rabbitmq.client.ShutdownSignalException;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.amqp.AmqpException;
import org.springframework.amqp.rabbit.connection.Connection;
import org.springframework.amqp.rabbit.connection.ConnectionFactory;

/** The declared queues that the broker deletes with their connection or their last consumer. */
final class TransientQueues {

    private static final Log log = LogFactory.getLog(TransientQueues.class);

    /** The lasting ones are declared first. An application may go on to declare one for each request. */
    private static final int MAX_NOTED = 1000;

    private static final Map<String, Object> LAST_IN_LINE = Map.of("x-priority", Integer.MIN_VALUE);

    private final Set<String> exclusive = ConcurrentHashMap.newKeySet();
    private final Set<String> autoDelete = ConcurrentHashMap.newKeySet();

    void note(String queue, boolean isExclusive, boolean isAutoDelete) {
        Set<String> kind = isExclusive ? exclusive : autoDelete;
        if ((isExclusive || isAutoDelete) && kind.size() < MAX_NOTED) {
            kind.add(queue);
        }
    }

    void forget(String queue) {
        exclusive.remove(queue);
        autoDelete.remove(queue);
    }

    /** Whether another connection owns one of them, so that this factory cannot declare it yet. */
    boolean areLockedAgainst(ConnectionFactory factory) throws IOException, TimeoutException {
        for (String queue : exclusive) {
            // A bare channel, because Spring logs an error when the broker closes one of its own.
            try (Connection connection = factory.createConnection()) {
                Channel channel = connection.getDelegate().createChannel();
                try {
                    channel.queueDeclarePassive(queue);
                    channel.close();
                } catch (IOException refused) {
                    if (refused.getCause() instanceof ShutdownSignalException signal
                            && signal.getReason() instanceof AMQP.Channel.Close close
                            && close.getReplyCode() == AMQP.RESOURCE_LOCKED) {
                        return true;
                    }
                }
            }
        }
        return false;
    }

    /**
     * Consumes from each auto-delete queue among these, so that it keeps its messages while its own consumers are away.
     * That takes one message at most, which goes back when the channel is closed.
     */
    Map<String, Channel> keepAlive(Set<String> queues, ConnectionFactory factory) {
        Map<String, Channel> keepers = new HashMap<>();
        for (String queue : queues.stream().filter(autoDelete::contains).toList()) {
            try (Connection connection = factory.createConnection()) {
                Channel channel = connection.getDelegate().createChannel();
                channel.basicQos(1);
                channel.basicConsume(queue, false, LAST_IN_LINE, new DefaultConsumer(channel));
                keepers.put(queue, channel);
            } catch (IOException | AmqpException refused) {
                // As when its consumer is exclusive. The consumers must move all the same.
                log.warn("An auto-delete queue may lose its messages while its consumers move to a new connection");
            }
        }
        return keepers;
    }
}
