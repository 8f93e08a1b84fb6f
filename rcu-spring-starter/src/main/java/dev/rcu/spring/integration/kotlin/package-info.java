/** Internal: keeps a coroutine on its generation. */
@NullMarked
package dev.rcu.spring.integration.kotlin;

import org.jspecify.annotations.NullMarked;
