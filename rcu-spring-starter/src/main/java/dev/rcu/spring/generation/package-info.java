/** Internal: a generation, and the life of each instance in it. */
@NullMarked
package dev.rcu.spring.generation;

import org.jspecify.annotations.NullMarked;
