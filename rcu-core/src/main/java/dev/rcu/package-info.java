/**
 * Read-copy-update: readers never wait, and an updater learns when the last reader of an old value has gone.
 *
 * <dl>
 *   <dt>Start here
 *   <dd>{@link dev.rcu.RcuDomain} has the readers and the grace periods. {@link dev.rcu.RcuCell} holds a value for them.
 *   <dt>Reading
 *   <dd>{@link dev.rcu.ReadSection} is all that most need. {@link dev.rcu.RcuReader}, {@link dev.rcu.QsbrReader} and
 *       {@link dev.rcu.EventLoopReader} are cheaper, for threads that register.
 *   <dt>Updating
 *   <dd>A domain waits or calls back. {@link dev.rcu.GracePeriod} is for an updater that polls.
 *   <dt>Data structures
 *   <dd>{@link dev.rcu.RcuList}, {@link dev.rcu.RcuHashMap}, {@link dev.rcu.RcuArray}, {@link dev.rcu.SeqLock}, {@link
 *       dev.rcu.RefCounted} and {@link dev.rcu.TypeStablePool}.
 *   <dt>Watching
 *   <dd>{@link dev.rcu.RcuStats}, {@link dev.rcu.Stall}, {@link dev.rcu.ReaderLabel} and {@link dev.rcu.RcuListener}.
 * </dl>
 */
@NullMarked
package dev.rcu;

import org.jspecify.annotations.NullMarked;
