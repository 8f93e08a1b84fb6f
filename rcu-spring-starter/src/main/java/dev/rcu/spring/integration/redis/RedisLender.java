package dev.rcu.spring.integration.redis;

import dev.rcu.spring.proxy.Lender;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Set;
import org.springframework.util.ClassUtils;

/** Keeps a factory open while a connection that was taken through its proxy is. */
public final class RedisLender implements Lender {

    private static final String PACKAGE = "org.springframework.data.redis.connection";
    private static final String LETTUCE = PACKAGE + ".lettuce.LettuceConnectionFactory";

    private static final Set<String> CONNECTIONS = Set.of(
            "RedisConnection", "RedisClusterConnection", "ReactiveRedisConnection", "ReactiveRedisClusterConnection");

    /** By names, since every application loads this class. */
    @Override
    public boolean lends(Class<?> type, Method method) {
        Class<?> result = method.getReturnType();
        return result.getPackageName().equals(PACKAGE)
                && CONNECTIONS.contains(result.getSimpleName())
                && method.getName().matches("get(Reactive)?(Cluster)?Connection")
                && ClassUtils.getAllInterfacesForClassAsSet(type).stream()
                        .anyMatch(each -> each.getName().startsWith(PACKAGE)
                                && each.getName().endsWith("RedisConnectionFactory"));
    }

    @Override
    public Loans newLoans() {
        return new RedisLoans();
    }

    /** A listener container takes any other factory for one whose {@code subscribe} blocks, and hangs up when it returns. */
    @Override
    public List<Class<?>> telltales(Object instance) {
        for (Class<?> type = instance.getClass(); type != null; type = type.getSuperclass()) {
            if (type.getName().equals(LETTUCE)) {
                return List.of(type);
            }
        }
        return List.of();
    }
}
