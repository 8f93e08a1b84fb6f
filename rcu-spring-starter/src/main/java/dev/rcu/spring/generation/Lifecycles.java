package dev.rcu.spring.generation;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.context.Lifecycle;
import org.springframework.context.Phased;
import org.springframework.context.SmartLifecycle;

/** Starts and stops the instances that Spring does not know of: it sees one bean, and starts it once. */
public final class Lifecycles {

    private static final Log log = LogFactory.getLog(Lifecycles.class);

    private Lifecycles() {}

    /** Starts {@code next} if a restart would have, or if somebody had started {@code previous} by hand. */
    public static void startInPlaceOf(Object previous, Object next, boolean contextRunning) {
        boolean startedByHand = previous instanceof Lifecycle old && old.isRunning() && !startsItself(previous);
        if (next instanceof Lifecycle lifecycle
                && !lifecycle.isRunning()
                && (startedByHand || (contextRunning && startsItself(next)))) {
            lifecycle.start();
        }
    }

    private static boolean startsItself(Object bean) {
        return bean instanceof SmartLifecycle smart && smart.isAutoStartup();
    }

    public static int phaseOf(Instance instance) {
        return instance.bean instanceof Phased phased ? phased.getPhase() : 0;
    }

    static void stop(Instance instance) {
        try {
            if (instance.bean instanceof Lifecycle lifecycle && lifecycle.isRunning()) {
                lifecycle.stop();
            }
        } catch (RuntimeException e) {
            log.warn("Stopping bean '" + instance.name + "' failed with "
                    + e.getClass().getName());
        }
    }
}
