package dev.rcu.spring.build;

import java.lang.reflect.Field;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanCurrentlyInCreationException;
import org.springframework.beans.factory.support.DefaultSingletonBeanRegistry;
import org.springframework.util.ReflectionUtils;

/**
 * Lets one thread at a time build a bean's first instance, since any thread may be the first to ask a holder.
 *
 * <p>No order between these turns and Spring's singleton lock would do. A builder may need that lock for a dependency
 * while its owner waits for the bean; and if builders took it first, its owner could not wait for a thread that asks a
 * holder. So a waiter looks at whom it waits for, and lends the lock to a builder that is stuck on it.
 */
final class FirstBuilds {

    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

    private final Map<String, Thread> builders = new ConcurrentHashMap<>();
    private final Map<Thread, String> waiters = new ConcurrentHashMap<>();
    private final DefaultSingletonBeanRegistry singletons;

    FirstBuilds(DefaultSingletonBeanRegistry singletons) {
        this.singletons = singletons;
    }

    /** Each turn happens before the next, by way of {@link #builders}. */
    <T> T inTurn(String bean, Supplier<T> build) {
        if (builders.get(bean) == Thread.currentThread()) {
            return build.get();
        }
        if (builders.putIfAbsent(bean, Thread.currentThread()) != null) {
            awaitTurn(bean);
        }
        try {
            return build.get();
        } finally {
            builders.remove(bean);
        }
    }

    /** Like Spring's own wait for a singleton, it cannot be interrupted. */
    private void awaitTurn(String bean) {
        Thread self = Thread.currentThread();
        ReentrantLock singletonLock = singletonLock();
        boolean interrupted = false;
        waiters.put(self, bean);
        try {
            while (builders.putIfAbsent(bean, self) != null) {
                Thread holdout = holdoutOf(bean);
                if (holdout == self) {
                    throw new BeanCurrentlyInCreationException(bean);
                }
                interrupted |= Thread.interrupted();
                if (holdout != null
                        && singletonLock.isHeldByCurrentThread()
                        && singletonLock.hasQueuedThread(holdout)) {
                    interrupted |= lend(singletonLock);
                } else {
                    LockSupport.parkNanos(this, POLL_NANOS);
                }
            }
        } finally {
            waiters.remove(self);
            if (interrupted) {
                self.interrupt();
            }
        }
    }

    /** The thread at the end of the chain of builders that wait for each other: this one, if it is part of a cycle. */
    private @Nullable Thread holdoutOf(String bean) {
        Set<Thread> seen = new HashSet<>();
        Thread builder = builders.get(bean);
        while (builder != null && builder != Thread.currentThread() && seen.add(builder)) {
            String awaited = waiters.get(builder);
            if (awaited == null) {
                break;
            }
            builder = builders.get(awaited);
        }
        return builder;
    }

    /** Waiting on a condition gives up every hold on the lock, and takes them back. Returns whether it was interrupted. */
    @SuppressWarnings("WaitNotInLoop") // the caller has the loop
    private static boolean lend(ReentrantLock lock) {
        try {
            lock.newCondition().awaitNanos(POLL_NANOS);
            return false;
        } catch (InterruptedException e) {
            return true;
        }
    }

    private ReentrantLock singletonLock() {
        Field field = ReflectionUtils.findField(DefaultSingletonBeanRegistry.class, "singletonLock");
        if (field != null
                && field.trySetAccessible()
                && ReflectionUtils.getField(field, singletons) instanceof ReentrantLock lock) {
            return lock;
        }
        LogFactory.getLog(FirstBuilds.class)
                .warn("Two threads need the same protected bean during start-up, which can deadlock in this version of"
                        + " Spring. Ask its holder once before you start the second thread.");
        return new ReentrantLock();
    }
}
