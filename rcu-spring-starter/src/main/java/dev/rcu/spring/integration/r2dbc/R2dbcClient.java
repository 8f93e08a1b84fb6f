package dev.rcu.spring.integration.r2dbc;

import dev.rcu.spring.build.Client;
import dev.rcu.spring.callback.Layers;
import dev.rcu.spring.publish.Generations;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.ConnectionFactoryOptions;
import io.r2dbc.spi.Option;
import io.r2dbc.spi.R2dbcTransientResourceException;
import io.r2dbc.spi.ValidationDepth;
import java.lang.reflect.Method;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

/** Has a new connection factory connect, and each one behind it if it is a router. */
public final class R2dbcClient implements Client<ConnectionFactory> {

    public static final Layers<ConnectionFactory> LAYERS = new Layers<>(ConnectionFactory.class);

    private final Generations generations;
    private final BeanFactory beanFactory;

    public R2dbcClient(Generations generations, BeanFactory beanFactory) {
        this.generations = generations;
        this.beanFactory = beanFactory;
    }

    public static Optional<Runnable> closerOf(ConnectionFactory factory) {
        return factory instanceof Disposable pool ? Optional.of(pool::dispose) : Optional.empty();
    }

    /** Only a factory that Boot has built tells where it leads, and Boot's class for that may be absent. */
    public static Set<String> addressesOf(ConnectionFactory outermost) {
        Set<String> addresses = new HashSet<>();
        for (ConnectionFactory layer : LAYERS.within(outermost).values()) {
            Method getter = ClassUtils.getMethodIfAvailable(layer.getClass(), "getOptions");
            if (getter != null
                    && getter.trySetAccessible()
                    && ReflectionUtils.invokeMethod(getter, layer) instanceof ConnectionFactoryOptions options) {
                addresses.add(Stream.of("host", "port", "database", "schema", "currentSchema")
                        .map(name -> String.valueOf(options.getValue(Option.valueOf(name))))
                        .collect(Collectors.joining(" ")));
            }
        }
        return addresses;
    }

    @Override
    public Class<ConnectionFactory> type() {
        return ConnectionFactory.class;
    }

    @Override
    public void check(String beanName, ConnectionFactory previous, ConnectionFactory next) {
        for (ConnectionFactory branch : LAYERS.branches(next)) {
            Boolean valid = Mono.usingWhen(
                            branch.create(),
                            connection -> Mono.from(connection.validate(ValidationDepth.REMOTE)),
                            Connection::close)
                    .block();
            if (!Boolean.TRUE.equals(valid)) {
                throw new R2dbcTransientResourceException("The database does not answer");
            }
        }
    }

    @Override
    public void moveOver(String beanName, ConnectionFactory previous, ConnectionFactory next) {
        ConnectionFactory proxy = beanFactory.getBean(beanName, ConnectionFactory.class);
        generations
                .lives()
                .of(previous)
                .ifPresent(life -> ((R2dbcLoans) life.loans(new R2dbcLender())).replacedBy(proxy));
    }
}
