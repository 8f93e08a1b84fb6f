/** Cache managers. */
@NullMarked
package dev.rcu.spring.integration.cache;

import org.jspecify.annotations.NullMarked;
