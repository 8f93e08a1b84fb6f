/** Internal: protected Feign clients. */
@NullMarked
package dev.rcu.spring.integration.feign;

import org.jspecify.annotations.NullMarked;
