/** Internal: Spring Cloud's refresh and refresh scope. */
@NullMarked
package dev.rcu.spring.integration.cloud;

import org.jspecify.annotations.NullMarked;
