/** Internal: wiring. */
@NullMarked
package dev.rcu.spring.autoconfigure;

import org.jspecify.annotations.NullMarked;
