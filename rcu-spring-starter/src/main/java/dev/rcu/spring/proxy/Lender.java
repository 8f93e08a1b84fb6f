package dev.rcu.spring.proxy;

import java.lang.reflect.Method;
import java.util.List;
import java.util.Optional;
import org.springframework.core.io.support.SpringFactoriesLoader;

/**
 * Knows the methods whose result outlives the call's section and needs its instance open, as a pool's connection does.
 * Lenders are listed in {@code spring.factories}, because proxies are written before there is any bean.
 */
public interface Lender {

    boolean lends(Class<?> type, Method method);

    Loans newLoans();

    /** The types by which the library tells what an instance can do, and which the proxy must therefore not hide. */
    default List<Class<?>> telltales(Object instance) {
        return List.of();
    }

    static Optional<Lender> of(Class<?> type) {
        List<Lender> lenders = SpringFactoriesLoader.loadFactories(Lender.class, Lender.class.getClassLoader());
        return ProxyRules.methods(type).stream()
                .flatMap(method -> lenders.stream().filter(lender -> lender.lends(type, method)))
                .findFirst();
    }

    /** What callers have taken from one instance. */
    interface Loans {

        /** Returns what the caller gets in the resource's place. */
        Object lend(Object resource);

        boolean areAllReturned();
    }
}
