/** Internal: Spring Cloud Gateway's routes. */
@NullMarked
package dev.rcu.spring.integration.gateway;

import org.jspecify.annotations.NullMarked;
