package dev.rcu.spring.source;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.ExecutorService;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.DisposableBean;

/** What readings have opened, each with a count of the snapshots that use it. The last one to let go closes it. */
final class Holdings {

    private static final Log log = LogFactory.getLog(Holdings.class);

    @GuardedBy("this")
    private final IdentityHashMap<Object, Holding> held = new IdentityHashMap<>();

    /** @param close counts only if nobody holds the resource yet */
    synchronized void hold(Object resource, Runnable close) {
        held.computeIfAbsent(resource, first -> new Holding(close)).count++;
    }

    synchronized boolean isHeld(Object resource) {
        return held.containsKey(resource);
    }

    void release(Object resource) {
        Holding last;
        synchronized (this) {
            Holding holding = held.get(resource);
            last = holding != null && --holding.count == 0 ? held.remove(resource) : null;
        }
        if (last != null) {
            last.close.run();
        }
    }

    void releaseAll() {
        List<Holding> all;
        synchronized (this) {
            all = List.copyOf(held.values());
            held.clear();
        }
        all.forEach(holding -> holding.close.run());
    }

    static void dispose(Object resource) {
        try {
            if (resource instanceof ExecutorService threads) {
                threads.shutdownNow();
            } else if (resource instanceof DisposableBean bean) {
                bean.destroy();
            } else if (resource instanceof AutoCloseable closeable) {
                closeable.close();
            }
        } catch (Exception e) {
            log.warn("Closing a " + resource.getClass().getName() + " failed with "
                    + e.getClass().getName());
        }
    }

    private static final class Holding {

        final Runnable close;
        int count;

        Holding(Runnable close) {
            this.close = close;
        }
    }
}
