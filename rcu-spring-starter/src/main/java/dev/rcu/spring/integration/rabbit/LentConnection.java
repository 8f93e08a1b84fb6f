package dev.rcu.spring.integration.rabbit;

import com.rabbitmq.client.Channel;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.amqp.rabbit.connection.Connection;
import org.springframework.aop.support.AopUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** A connection that notes the channels taken from it, and outlives its factory by passing on to the newest one. */
final class LentConnection implements InvocationHandler {

    private final Connection connection;
    private final Traffic traffic;
    private final Supplier<Connection> newest;
    private volatile @Nullable Connection successor;

    private LentConnection(Connection connection, Traffic traffic, Supplier<Connection> newest) {
        this.connection = connection;
        this.traffic = traffic;
        this.newest = newest;
    }

    static Connection of(Connection connection, Traffic traffic, Supplier<Connection> newest) {
        return (Connection) Proxy.newProxyInstance(
                connection.getClass().getClassLoader(),
                ClassUtils.getAllInterfaces(connection),
                new LentConnection(connection, traffic, newest));
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
        if (ReflectionUtils.isEqualsMethod(method)) {
            return proxy == arguments[0];
        }
        Connection target = successor;
        switch (method.getName()) {
            case "hashCode" -> target = connection;
            case "createChannel" -> {
                boolean transactional = (Boolean) arguments[0];
                Channel channel = traffic.borrow(() -> connection.createChannel(transactional));
                return channel != null ? channel : successor().createChannel(transactional);
            }
            case "isOpen", "getDelegate" -> target = traffic.isSealed() ? successor() : connection;
            default -> target = target != null ? target : connection;
        }
        return AopUtils.invokeJoinpointUsingReflection(target, method, arguments);
    }

    private Connection successor() {
        Connection known = successor;
        if (known == null) {
            known = newest.get();
            successor = known;
        }
        return known;
    }
}
