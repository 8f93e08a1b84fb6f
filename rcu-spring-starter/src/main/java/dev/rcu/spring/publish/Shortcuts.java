package dev.rcu.spring.publish;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.section.ThreadViews;
import java.util.List;
import java.util.function.Consumer;

/**
 * Lets holders and calls skip the look-up of their generation while there is only one generation for anybody to see.
 * A build suspends that before it starts, and a retirement until its grace period has passed.
 */
public final class Shortcuts {

    private final List<ProtectedBean> beans;
    private final ThreadViews views;

    /** One for the start-up. */
    @GuardedBy("this")
    private int suspensions = 1;

    @GuardedBy("this")
    private int watchers;

    Shortcuts(List<ProtectedBean> beans, ThreadViews views) {
        this.beans = beans;
        this.views = views;
    }

    /** Has each call take the long way and be noted, until the result is run. */
    public synchronized Runnable watchCalls(Consumer<ProtectedBean> witness) {
        if (watchers++ == 0) {
            beans.forEach(bean -> bean.setWitness(witness));
            suspend();
        }
        return this::stopWatchingCalls;
    }

    private synchronized void stopWatchingCalls() {
        if (--watchers == 0) {
            beans.forEach(bean -> bean.setWitness(null));
            resume();
        }
    }

    public synchronized void suspend() {
        if (suspensions++ == 0) {
            beans.forEach(bean -> bean.setSoleInstance(null));
        }
    }

    public synchronized void resume() {
        if (--suspensions == 0) {
            Generation only = views.newest();
            beans.forEach(bean -> bean.setSoleInstance(only.instance(bean.index)));
        }
    }
}
