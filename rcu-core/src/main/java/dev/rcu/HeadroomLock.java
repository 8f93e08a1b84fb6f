package dev.rcu;

import java.util.concurrent.locks.ReentrantLock;

/**
 * A lock that overflows the stack before it is taken, or not at all. The JDK's can throw once it has been acquired, in the
 * middle of a wait, or in {@code unlock}, and is then held for good. A monitor cannot, but would pin a virtual thread.
 */
final class HeadroomLock extends ReentrantLock {

    private static final long serialVersionUID = 1;

    /** At least 3 kB however it is compiled, which is twice what a wait on a condition takes in the interpreter. */
    private static final int FRAMES = 192;

    /** Throws {@link StackOverflowError} unless the caller has room to use one of the JDK's locks. */
    static void requireHeadroom() {
        descend(FRAMES);
    }

    private static void descend(int frames) {
        if (frames > 0) {
            descend(frames - 1);
        }
    }

    @Override
    public void lock() {
        requireHeadroom();
        super.lock();
    }

    @Override
    public boolean tryLock() {
        requireHeadroom();
        return super.tryLock();
    }
}
