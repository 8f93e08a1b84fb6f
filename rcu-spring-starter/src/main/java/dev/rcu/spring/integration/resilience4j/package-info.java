/** Internal: reloads the application's own Resilience4j settings. */
@NullMarked
package dev.rcu.spring.integration.resilience4j;

import org.jspecify.annotations.NullMarked;
