/** Redis connection factories, and their subscribers. */
@NullMarked
package dev.rcu.spring.integration.redis;

import org.jspecify.annotations.NullMarked;
