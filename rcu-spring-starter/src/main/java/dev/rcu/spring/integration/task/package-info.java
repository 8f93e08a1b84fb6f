/** Internal: replaces Spring's thread pools without losing a task. */
@NullMarked
package dev.rcu.spring.integration.task;

import org.jspecify.annotations.NullMarked;
