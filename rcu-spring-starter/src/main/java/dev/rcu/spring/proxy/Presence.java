package dev.rcu.spring.proxy;

import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * Tells a call whether its thread is inside a section, in a few loads. It may say no when the answer is yes, as when another
 * thread has the same place in the table. A thread believes only an entry that it stored itself, so plain accesses will do.
 *
 * <p>The table is static so that the compiler knows its address and length. Its entries keep nothing alive.
 */
public final class Presence extends WeakReference<Thread> {

    private static final int NOWHERE = 0;
    private static final @Nullable Presence[] BY_THREAD = new Presence[1024];

    private int application = NOWHERE;

    /** For this thread alone to use. */
    public Presence() {
        super(Thread.currentThread());
    }

    /** Says that this thread is inside a section of the application with that positive number. */
    public void enter(int number) {
        application = number;
        int place = placeOf(Thread.currentThread());
        Presence other = BY_THREAD[place];
        if (other != this && (other == null || other.application == NOWHERE || other.refersTo(null))) {
            BY_THREAD[place] = this;
        }
    }

    public void leave() {
        application = NOWHERE;
    }

    static boolean isInside(int number) {
        Thread thread = Thread.currentThread();
        Presence found = BY_THREAD[placeOf(thread)];
        return found != null && found.refersTo(thread) && found.application == number;
    }

    @SuppressWarnings("deprecation") // threadId() needs Java 19
    private static int placeOf(Thread thread) {
        return (int) thread.getId() & (BY_THREAD.length - 1);
    }
}
