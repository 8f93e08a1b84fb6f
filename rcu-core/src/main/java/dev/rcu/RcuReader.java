package dev.rcu;

/**
 * A thread's registration with a domain, whose sections skip the look-up of the thread. With explicit sections that may
 * block, it is also the counterpart of the kernel's Tasks Trace RCU.
 *
 * <p>Only the thread that registered may use it. That is checked in {@linkplain RcuDomain.Builder#checking checking
 * mode} alone.
 */
public sealed interface RcuReader extends AutoCloseable permits SectionReader, CheckedReader {

    /** As {@link RcuDomain#read()}. Wait-free. */
    ReadSection read();

    /**
     * Ends the registration. A thread that ends without doing so is forgotten in time.
     *
     * @throws IllegalStateException inside one of its sections
     */
    @Override
    void close();
}
