package dev.rcu;

import java.security.AccessController;
import java.security.PrivilegedAction;
import org.jspecify.annotations.Nullable;

/** Makes threads. One starts from whichever caller needs it first, and must keep nothing of that caller alive. */
final class Daemons {

    /** Until then a thread remembered the classes on its creator's stack, and so their loaders. */
    private static final boolean INHERITS_CALLERS = Runtime.version().feature() < 24;

    private Daemons() {}

    /** For the work of all domains. */
    static Thread shared(String name, Runnable task) {
        return create(name, task, Daemons.class.getClassLoader());
    }

    @SuppressWarnings({"removal", "ThreadPriorityCheck"}) // both only keep the thread from inheriting
    static Thread create(String name, Runnable task, @Nullable ClassLoader loader) {
        Thread thread = INHERITS_CALLERS
                ? AccessController.doPrivileged((PrivilegedAction<Thread>) () -> inRootGroup(name, task))
                : inRootGroup(name, task);
        thread.setDaemon(true);
        thread.setPriority(Thread.NORM_PRIORITY);
        thread.setContextClassLoader(loader);
        return thread;
    }

    private static Thread inRootGroup(String name, Runnable task) {
        ThreadGroup group = Thread.currentThread().getThreadGroup();
        while (group.getParent() != null) {
            group = group.getParent();
        }
        return new Daemon(group, task, name);
    }

    static boolean isOurs(Thread thread) {
        return thread instanceof Daemon;
    }

    private static final class Daemon extends Thread {

        Daemon(ThreadGroup group, Runnable task, String name) {
            super(group, task, name, 0, false);
        }
    }
}
