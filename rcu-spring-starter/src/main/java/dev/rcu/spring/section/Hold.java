package dev.rcu.spring.section;

import dev.rcu.ReadSection;

/**
 * What a piece of work carries from thread to thread in order to see its generation. It is taken once, entered on each
 * thread that does some of the work, and closed once.
 *
 * <pre>{@code
 * Hold hold = views.share();                             // the submitter
 * try (hold; ReadSection section = hold.enter()) { ... } // the worker
 * }</pre>
 *
 * <h2>Design</h2>
 *
 * Work that begins something, such as a request, takes its hold from {@link ThreadViews#pin}. Work that continues
 * something, such as a task, takes it from {@link ThreadViews#share}. Each has a hold of its own, so when one ends or
 * calls {@code unpin()}, the others lose nothing.
 *
 * <p>A hold on a published generation is a {@link Pin}. A request's pin and those of its tasks count on one {@link
 * SharedSection}, as do the threads inside them, and the generation stays open until that count is zero. A hold on a
 * candidate is its {@link Preview}, which keeps nothing open and lapses when the reload ends.
 *
 * <p>No operation waits, and any thread may call any of them.
 */
public interface Hold extends AutoCloseable {

    /** Puts this thread on the hold's generation, or in no section if that is over, until the result is closed. */
    ReadSection enter();

    /** Gives the hold up. Threads that are inside stay until they leave. A second call does nothing. */
    @Override
    void close();
}
