package dev.rcu.spring.integration.rabbit;

import com.rabbitmq.client.Channel;
import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Client;
import dev.rcu.spring.build.Fronts;
import dev.rcu.spring.build.Succession;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.springframework.amqp.core.Address;
import org.springframework.amqp.rabbit.connection.AbstractConnectionFactory;
import org.springframework.amqp.rabbit.connection.ConnectionFactory;
import org.springframework.amqp.rabbit.connection.RoutingConnectionFactory;
import org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer;
import org.springframework.beans.factory.ListableBeanFactory;

/**
 * Replaces a connection factory. Publishers change over at publication. Consumers do after the old generation's last
 * reader, so a reload never waits for a listener, and a listener may itself reload.
 */
public final class RabbitClient implements Client<ConnectionFactory>, Callback {

    private static final long POLL_MILLIS = 2;

    private final Fronts<FollowingConnectionFactory> fronts;
    private final RabbitContainers containers;
    private final ListableBeanFactory beans;

    public RabbitClient(
            Fronts<FollowingConnectionFactory> fronts, RabbitContainers containers, ListableBeanFactory beans) {
        this.fronts = fronts;
        this.containers = containers;
        this.beans = beans;
    }

    @Override
    public Class<ConnectionFactory> type() {
        return ConnectionFactory.class;
    }

    @Override
    public boolean carriesMeters() {
        return true;
    }

    @Override
    public void check(String beanName, ConnectionFactory previous, ConnectionFactory next) {
        if (previous instanceof AbstractConnectionFactory old && next instanceof AbstractConnectionFactory fresh) {
            // The gauges sample the first collector, which then counts the connections of both.
            fresh.getRabbitConnectionFactory()
                    .setMetricsCollector(old.getRabbitConnectionFactory().getMetricsCollector());
        }
        if (!(next instanceof RoutingConnectionFactory)) {
            next.createConnection().close();
        }
    }

    /** Not in a dry run, which must declare nothing, and before publication, since another broker has no queues yet. */
    @Override
    public void replay(Candidate candidate) {
        for (Succession succession : candidate.successions()) {
            fronts.of(succession.name())
                    .ifPresent(front -> candidate.check(succession.name(), () -> {
                        Traffic next = front.trafficOf(succession.next());
                        if (front.trafficOf(succession.previous()).listening
                                && !front.queues.areLockedAgainst(next.factory)) {
                            front.listenTo(next);
                        }
                    }));
        }
    }

    @Override
    public void finish(String beanName, ConnectionFactory previous) throws InterruptedException, IOException {
        FollowingConnectionFactory front = fronts.of(beanName).orElse(null);
        Traffic old = front == null ? null : front.trafficOf(previous);
        if (front == null || old == null) {
            return;
        }
        old.seal();
        front.moving.lockInterruptibly();
        try {
            try {
                await(old::areAllReturned);
                await(() -> hasNoReplyConsumers(old));
            } finally {
                moveConsumers(front, old);
            }
        } finally {
            front.moving.unlock();
        }
        await(() -> old.consumedQueues().isEmpty() && !old.awaitsConfirms());
    }

    private boolean hasNoReplyConsumers(Traffic old) {
        if (!old.consumedQueues().contains(Address.AMQ_RABBITMQ_REPLY_TO)) {
            return true;
        }
        ReplyConsumers.endIdle(old, beans);
        return false;
    }

    private void moveConsumers(FollowingConnectionFactory front, Traffic old) throws InterruptedException, IOException {
        Set<String> queues = old.consumedQueues();
        List<AbstractMessageListenerContainer> moved = containers.consuming(queues);
        Map<String, Channel> keepers = front.queues.keepAlive(queues, front);
        try {
            if (old.listening && !front.isListeningToNewest()) {
                handOverExclusiveQueues(front, old, moved);
            } else {
                containers.forEach(moved, container -> {
                    containers.stop(container);
                    containers.start(container);
                });
            }
            await(() -> front.newestConsumes(keepers.keySet()));
        } finally {
            for (Channel keeper : keepers.values()) {
                keeper.abort();
            }
        }
    }

    /** The broker lets the new connection declare them only once the old one has gone. */
    private void handOverExclusiveQueues(
            FollowingConnectionFactory front, Traffic old, List<AbstractMessageListenerContainer> moved)
            throws InterruptedException {
        containers.forEach(moved, containers::stop);
        try {
            await(() -> !old.awaitsConfirms());
        } finally {
            try {
                old.factory.resetConnection();
                front.listenToNewest();
            } finally {
                containers.forEach(moved, containers::start);
            }
        }
    }

    /** The retirement interrupts it when time is up. */
    private static void await(BooleanSupplier done) throws InterruptedException {
        while (!done.getAsBoolean()) {
            Thread.sleep(POLL_MILLIS);
        }
    }
}
