package dev.rcu.spring.integration.rabbit;

import com.rabbitmq.client.Channel;
import dev.rcu.spring.proxy.Lender;
import java.lang.reflect.Method;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.amqp.rabbit.connection.ChannelProxy;
import org.springframework.amqp.rabbit.connection.ConnectionFactory;
import org.springframework.amqp.rabbit.connection.ConnectionListener;
import org.springframework.amqp.rabbit.connection.PublisherCallbackChannel;

/**
 * What is under way on one instance of a connection factory. The loans are channels, since nobody need close the shared
 * connection. A consumer's channel is never given back unasked, so it does not put off the retirement that moves it.
 */
final class Traffic implements Lender, Lender.Loans {

    final ConnectionFactory factory;
    final TransientQueues queues;

    /** Whether it has the application's connection listeners, and so has made the declarations. */
    volatile boolean listening;

    private final Set<ConnectionListener> attached = ConcurrentHashMap.newKeySet();
    private final Set<LentChannel> lent = ConcurrentHashMap.newKeySet();

    /** These go back to the cache while the broker still owes them confirms. */
    private final Set<PublisherCallbackChannel> confirming = ConcurrentHashMap.newKeySet();

    private volatile boolean sealed;

    Traffic(ConnectionFactory factory, TransientQueues queues, boolean listening) {
        this.factory = factory;
        this.queues = queues;
        this.listening = listening;
    }

    void attach(ConnectionListener listener) {
        if (attached.add(listener)) {
            factory.addConnectionListener(listener);
        }
    }

    void detach(ConnectionListener listener) {
        attached.remove(listener);
        factory.removeConnectionListener(listener);
    }

    /** Returns null once it is sealed. The loan comes before the look at the seal: either is seen by the other side. */
    @Nullable
    Channel borrow(Supplier<Channel> opener) {
        LentChannel loan = new LentChannel(this);
        lent.add(loan);
        Channel result = null;
        try {
            if (!sealed) {
                Channel channel = opener.get();
                noteConfirms(channel instanceof ChannelProxy cached ? cached.getTargetChannel() : channel);
                result = loan.standIn(channel);
            }
            return result;
        } finally {
            if (result == null) {
                lent.remove(loan);
            }
        }
    }

    private void noteConfirms(@Nullable Channel channel) {
        if (channel instanceof PublisherCallbackChannel publisher && confirming.add(publisher)) {
            confirming.removeIf(each -> !each.isOpen());
        }
    }

    void giveBack(LentChannel loan) {
        lent.remove(loan);
    }

    /** From now on, those who still hold its connection get their channels from the newest instance. */
    void seal() {
        sealed = true;
    }

    boolean isSealed() {
        return sealed;
    }

    Set<String> consumedQueues() {
        return lent.stream()
                .filter(LentChannel::isOpen)
                .flatMap(loan -> loan.consumed.stream())
                .collect(Collectors.toSet());
    }

    boolean hasLent(Channel channel) {
        return lent.stream().anyMatch(loan -> loan.standsFor(channel));
    }

    boolean awaitsConfirms() {
        return confirming.stream().anyMatch(channel -> channel.isOpen() && channel.getPendingConfirmsCount() > 0);
    }

    @Override
    public boolean areAllReturned() {
        return lent.stream().noneMatch(loan -> loan.consumed.isEmpty() && loan.isOpen());
    }

    /** No generated proxy asks: the front does the lending. */
    @Override
    public boolean lends(Class<?> type, Method method) {
        return false;
    }

    @Override
    public Loans newLoans() {
        return this;
    }

    @Override
    public Object lend(Object resource) {
        return resource;
    }
}
