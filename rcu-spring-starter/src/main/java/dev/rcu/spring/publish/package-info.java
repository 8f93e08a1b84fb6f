/** Internal: makes a generation live, and closes the one before after its last reader. */
@NullMarked
package dev.rcu.spring.publish;

import org.jspecify.annotations.NullMarked;
