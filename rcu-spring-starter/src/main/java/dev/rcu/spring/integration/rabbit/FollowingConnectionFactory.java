package dev.rcu.spring.integration.rabbit;

import dev.rcu.ReadSection;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.publish.ProtectedBean;
import dev.rcu.spring.section.ThreadViews;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.springframework.amqp.rabbit.connection.Connection;
import org.springframework.amqp.rabbit.connection.ConnectionFactory;
import org.springframework.amqp.rabbit.connection.ConnectionListener;

/** What templates, admins and containers hold of a protected connection factory. */
public final class FollowingConnectionFactory implements ConnectionFactory {

    final TransientQueues queues;

    /** Held while consumers are moved, so that two retirements never stop and start one container at once. */
    final Lock moving = new ReentrantLock();

    private final ProtectedBean bean;
    private final ThreadViews views;
    private final List<ConnectionListener> listeners;
    private final Map<Object, Traffic> byInstance;

    /** Null in the twin, which stands for the factory's second connection. Templates use it as a key, so there is one. */
    private final @Nullable FollowingConnectionFactory publisher;

    public FollowingConnectionFactory(ProtectedBean bean, ThreadViews views) {
        this.bean = bean;
        this.views = views;
        this.queues = new TransientQueues();
        this.listeners = new CopyOnWriteArrayList<>();
        this.byInstance = new ConcurrentHashMap<>();
        this.publisher = new FollowingConnectionFactory(this);
    }

    private FollowingConnectionFactory(FollowingConnectionFactory main) {
        this.bean = main.bean;
        this.views = main.views;
        this.queues = main.queues;
        this.listeners = main.listeners;
        this.byInstance = main.byInstance;
        this.publisher = null;
    }

    @Override
    public Connection createConnection() {
        try (ReadSection section = views.read()) {
            Instance instance = views.visible().instance(bean.index);
            Traffic traffic = trafficOf(instance);
            if (traffic.isSealed()) {
                // The caller is being closed with the old generation.
                return connectToNewest();
            }
            // So that the instance's life asks it whether anything is out on loan.
            instance.life.lend(this, traffic);
            return LentConnection.of(mine(instance.bean).createConnection(), traffic, this::connectToNewest);
        }
    }

    private Connection connectToNewest() {
        try (ReadSection section = views.readNewest(() -> "RabbitMQ connection")) {
            return createConnection();
        }
    }

    private ConnectionFactory mine(Object instance) {
        ConnectionFactory main = (ConnectionFactory) instance;
        return publisher != null ? main : Objects.requireNonNullElse(main.getPublisherConnectionFactory(), main);
    }

    private ConnectionFactory current() {
        return mine(bean.handOut());
    }

    /** The caller keeps the instance open. */
    Traffic trafficOf(Instance instance) {
        Traffic known = byInstance.get(instance.bean);
        if (known != null) {
            return known;
        }
        Traffic made = new Traffic((ConnectionFactory) instance.bean, queues, instance.builtFor == 1);
        if (byInstance.putIfAbsent(instance.bean, made) == null) {
            instance.life.onEnd(() -> byInstance.remove(instance.bean));
        }
        return trafficOf(instance);
    }

    @Nullable
    Traffic trafficOf(ConnectionFactory instance) {
        return byInstance.get(instance);
    }

    /** Gives the listeners to an instance. An admin's listener declares its exchanges, queues and bindings on it. */
    void listenTo(Traffic traffic) {
        traffic.listening = true;
        listeners.forEach(traffic::attach);
    }

    void listenToNewest() {
        try (ReadSection section = views.readNewest(() -> "RabbitMQ declarations")) {
            listenTo(trafficOf(views.visible().instance(bean.index)));
        }
    }

    boolean isListeningToNewest() {
        Traffic newest = byInstance.get(views.newest().instance(bean.index).bean);
        return newest != null && newest.listening;
    }

    boolean newestConsumes(Set<String> wanted) {
        Traffic newest = byInstance.get(views.newest().instance(bean.index).bean);
        return wanted.isEmpty() || (newest != null && newest.consumedQueues().containsAll(wanted));
    }

    /** It is listed first and {@link #listenTo} sets the flag first, so one of the two attaches it. */
    @Override
    public void addConnectionListener(ConnectionListener listener) {
        listeners.add(listener);
        try (ReadSection section = views.read()) {
            trafficOf(views.visible().instance(bean.index));
            byInstance.values().stream().filter(each -> each.listening).forEach(each -> each.attach(listener));
        }
    }

    @Override
    public boolean removeConnectionListener(ConnectionListener listener) {
        boolean removed = listeners.remove(listener);
        removed |= current().removeConnectionListener(listener);
        byInstance.values().forEach(each -> each.detach(listener));
        return removed;
    }

    @Override
    public void clearConnectionListeners() {
        listeners.forEach(this::removeConnectionListener);
        current().clearConnectionListeners();
    }

    @Override
    public @Nullable ConnectionFactory getPublisherConnectionFactory() {
        return current().getPublisherConnectionFactory() == null ? null : publisher;
    }

    @Override
    public @Nullable String getHost() {
        return current().getHost();
    }

    @Override
    public int getPort() {
        return current().getPort();
    }

    @Override
    public String getVirtualHost() {
        return current().getVirtualHost();
    }

    @Override
    public String getUsername() {
        return current().getUsername();
    }

    @Override
    public boolean isSimplePublisherConfirms() {
        return current().isSimplePublisherConfirms();
    }

    @Override
    public boolean isPublisherConfirms() {
        return current().isPublisherConfirms();
    }

    @Override
    public boolean isPublisherReturns() {
        return current().isPublisherReturns();
    }

    @Override
    public void resetConnection() {
        current().resetConnection();
    }

    @Override
    public String toString() {
        return bean.name();
    }
}
