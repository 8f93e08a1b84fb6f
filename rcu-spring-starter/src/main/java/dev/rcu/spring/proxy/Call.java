package dev.rcu.spring.proxy;

/** One call through a proxy, inside a section. */
public interface Call {

    /** The instance of the protected bean with this index, in the caller's generation. */
    Object bean(int index);

    /** Closes the section, if it was opened for this call. */
    void end();
}
