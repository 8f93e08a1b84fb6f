package dev.rcu.spring.integration.r2dbc;

import dev.rcu.spring.proxy.Lender;
import java.lang.reflect.Method;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.util.ClassUtils;

/** Keeps a pool open while a connection that was taken through its proxy is, or is being waited for. */
public final class R2dbcLender implements Lender {

    private static final List<String> TELLTALES = List.of("io.r2dbc.pool.ConnectionPool", "io.r2dbc.spi.Wrapped");

    /** By names, since every application loads this class. */
    @Override
    public boolean lends(Class<?> type, Method method) {
        return method.getName().equals("create")
                && method.getParameterCount() == 0
                && method.getReturnType().getName().matches("org\\.reactivestreams\\.Publisher|reactor\\..*\\.Mono")
                && ClassUtils.isPresent("reactor.core.publisher.Mono", R2dbcLender.class.getClassLoader())
                && Stream.concat(Stream.of(type), ClassUtils.getAllInterfacesForClassAsSet(type).stream())
                        .anyMatch(each -> each.getName().equals("io.r2dbc.spi.ConnectionFactory"));
    }

    @Override
    public Loans newLoans() {
        return new R2dbcLoans();
    }

    /** Boot meters only a pool, and unwraps a factory to learn whether its database is embedded. */
    @Override
    public List<Class<?>> telltales(Object instance) {
        return Stream.concat(Stream.of(instance.getClass()), ClassUtils.getAllInterfacesAsSet(instance).stream())
                .filter(each -> TELLTALES.contains(each.getName()))
                .toList();
    }
}
