package dev.rcu.spring.integration.r2dbc;

import dev.rcu.spring.proxy.Lender;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import reactor.core.publisher.Mono;

/**
 * The connections that callers have taken from one factory. What {@code create()} returns takes one only when it is
 * subscribed to, which may be late, often or never. So a loan begins there, and goes to the live factory if this one has
 * been replaced in between.
 */
final class R2dbcLoans implements Lender.Loans {

    private static final int CLOSING = -1;

    private final AtomicInteger out = new AtomicInteger();

    /** The bean's proxy, once this factory has been replaced. */
    private volatile @Nullable ConnectionFactory live;

    void replacedBy(ConnectionFactory proxy) {
        live = proxy;
    }

    @Override
    @SuppressWarnings("unchecked") // of ConnectionFactory.create()
    public Object lend(Object resource) {
        Mono<Connection> source = Mono.from((Publisher<Connection>) resource);
        if (out.get() == CLOSING) {
            // For a bean that is being closed, which the proxy would only lead back here.
            return source;
        }
        boolean forAnOldReader = live != null;
        return Mono.defer(() -> {
            ConnectionFactory proxy = live;
            if ((proxy == null || forAnOldReader)
                    && out.updateAndGet(now -> now == CLOSING ? now : now + 1) != CLOSING) {
                return new Loan().take(source);
            }
            ConnectionFactory successor = live;
            return successor == null ? source : Mono.from(successor.create());
        });
    }

    /** Once it has said so, no loan begins. */
    @Override
    public boolean areAllReturned() {
        return out.compareAndExchange(0, CLOSING) <= 0;
    }

    private final class Loan {

        private final AtomicBoolean returned = new AtomicBoolean();
        private volatile boolean taken;

        Mono<Connection> take(Mono<Connection> source) {
            return source.map(this::watch).doFinally(signal -> {
                if (!taken) {
                    giveBack();
                }
            });
        }

        private Connection watch(Connection connection) {
            taken = true;
            Class<?> type = connection.getClass();
            Class<?>[] interfaces = Stream.of(ClassUtils.getAllInterfacesForClass(type))
                    .filter(each -> Modifier.isPublic(each.getModifiers()))
                    .toArray(Class<?>[]::new);
            return (Connection) Proxy.newProxyInstance(
                    type.getClassLoader(),
                    interfaces,
                    (proxy, method, arguments) -> ReflectionUtils.isEqualsMethod(method)
                            ? (Object) (proxy == arguments[0])
                            : call(connection, method, arguments));
        }

        private @Nullable Object call(Connection connection, Method method, Object[] arguments) throws Throwable {
            try {
                Object result = method.invoke(connection, arguments);
                return method.getName().equals("close") && result instanceof Publisher<?> closing
                        ? Mono.from(closing).doFinally(signal -> giveBack())
                        : result;
            } catch (InvocationTargetException e) {
                throw e.getTargetException();
            }
        }

        private void giveBack() {
            if (returned.compareAndSet(false, true)) {
                out.decrementAndGet();
            }
        }
    }
}
