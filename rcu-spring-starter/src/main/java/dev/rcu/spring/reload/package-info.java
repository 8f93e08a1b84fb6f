/** Internal: one reload from start to end. */
@NullMarked
package dev.rcu.spring.reload;

import org.jspecify.annotations.NullMarked;
