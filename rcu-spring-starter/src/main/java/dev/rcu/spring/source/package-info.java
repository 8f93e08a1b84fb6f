/** Internal: reads, snapshots and compares configuration. */
@NullMarked
package dev.rcu.spring.source;

import org.jspecify.annotations.NullMarked;
