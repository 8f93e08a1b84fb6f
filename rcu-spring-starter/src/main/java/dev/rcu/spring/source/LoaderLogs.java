package dev.rcu.spring.source;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.commons.logging.Log;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.logging.DeferredLogFactory;

/**
 * The logs for loaders and post-processors. During a reading they are silent, since their warnings may quote values,
 * and the result says what went wrong. Some keep their log for good, so at any other time it works as usual.
 */
final class LoaderLogs implements DeferredLogFactory, AutoCloseable {

    private static final Set<String> WARNINGS = Set.of("warn", "error", "fatal");

    private volatile @Nullable Thread muted;
    private volatile boolean warned;

    LoaderLogs mute() {
        muted = Thread.currentThread();
        return this;
    }

    @Override
    public void close() {
        muted = null;
    }

    boolean hasWarned() {
        return warned;
    }

    @Override
    public Log getLog(Supplier<Log> destination) {
        Log real = destination.get();
        InvocationHandler handler = (proxy, method, arguments) -> {
            if (muted == Thread.currentThread() && method.getName().equals("trace")) {
                Imports.overhear(arguments[0]);
            }
            boolean warning = WARNINGS.contains(method.getName());
            if (muted == Thread.currentThread() && (warning || method.getName().equals("info"))) {
                if (warning) {
                    warned = true;
                }
                return null;
            }
            return method.invoke(real, arguments);
        };
        return (Log) Proxy.newProxyInstance(Log.class.getClassLoader(), new Class<?>[] {Log.class}, handler);
    }
}
