/** Internal: applies the application's own Resilience4j settings live. */
@NullMarked
package dev.rcu.spring.resilience;

import org.jspecify.annotations.NullMarked;
