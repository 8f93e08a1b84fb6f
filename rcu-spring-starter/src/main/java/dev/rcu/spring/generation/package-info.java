/** Internal: builds, publishes and retires generations, and knows which one each thread sees. */
@NullMarked
package dev.rcu.spring.generation;

import org.jspecify.annotations.NullMarked;
