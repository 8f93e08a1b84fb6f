package dev.rcu.spring.integration.kafka;

import dev.rcu.spring.proxy.Lender;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.producer.Producer;
import org.springframework.aop.support.AopUtils;
import org.springframework.util.ReflectionUtils;

/** The transactional producers that callers have taken from one factory, which stays open until each is closed. */
final class Transactions implements Lender, Lender.Loans {

    private final Set<Object> open = ConcurrentHashMap.newKeySet();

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
    public Object lend(Object producer) {
        Object loan = new Object();
        open.add(loan);
        return Proxy.newProxyInstance(
                Producer.class.getClassLoader(), new Class<?>[] {Producer.class}, (proxy, method, arguments) -> {
                    if (ReflectionUtils.isEqualsMethod(method)) {
                        return proxy == arguments[0];
                    }
                    try {
                        return AopUtils.invokeJoinpointUsingReflection(producer, method, arguments);
                    } finally {
                        if (method.getName().equals("close")) {
                            open.remove(loan);
                        }
                    }
                });
    }

    @Override
    public boolean areAllReturned() {
        return open.isEmpty();
    }
}
