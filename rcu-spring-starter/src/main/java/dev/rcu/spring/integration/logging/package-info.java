/** Internal: applies log levels and groups. */
@NullMarked
package dev.rcu.spring.integration.logging;

import org.jspecify.annotations.NullMarked;
