package dev.rcu.spring.integration.jdbc;

import dev.rcu.spring.callback.Layers;
import dev.rcu.spring.proxy.Proxies;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** The pools that a {@code DataSource} is or wraps. */
public final class Pools {

    public static final Layers<DataSource> LAYERS = new Layers<>(DataSource.class);

    private Pools() {}

    /** By the method's name, because Tomcat's pool is not {@code AutoCloseable}. */
    public static Optional<Runnable> closerOf(DataSource pool) {
        return Optional.ofNullable(ClassUtils.getMethodIfAvailable(pool.getClass(), "close"))
                .map(close -> () -> {
                    Method isClosed = ClassUtils.getMethodIfAvailable(pool.getClass(), "isClosed");
                    if (isClosed == null || !Boolean.TRUE.equals(call(isClosed, pool))) {
                        call(close, pool);
                    }
                });
    }

    private static @Nullable Object call(Method method, DataSource pool) {
        ReflectionUtils.makeAccessible(method);
        return ReflectionUtils.invokeMethod(method, pool);
    }

    /** Each new pool of a type, with the one that was in its place. */
    static <P> List<Pair<P>> pairs(Class<P> type, Object previous, Object next) {
        List<Pair<P>> pairs = new ArrayList<>();
        if (previous instanceof DataSource before && next instanceof DataSource after) {
            Map<String, DataSource> old = LAYERS.within(before);
            LAYERS.within(after).forEach((path, pool) -> {
                DataSource replaced = old.get(path);
                if (type.isInstance(pool) && type.isInstance(replaced) && pool != replaced && !Proxies.isProxy(pool)) {
                    pairs.add(new Pair<>(type.cast(replaced), type.cast(pool)));
                }
            });
        }
        return pairs;
    }

    record Pair<P>(P previous, P next) {}
}
