/**
 * Read-copy-update: readers never wait, and an updater learns when the last reader of an old value has gone. Start
 * at {@link dev.rcu.RcuDomain}.
 */
@NullMarked
package dev.rcu;

import org.jspecify.annotations.NullMarked;
