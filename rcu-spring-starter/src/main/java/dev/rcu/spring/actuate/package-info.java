/** Internal: endpoints, health and meters. */
@NullMarked
package dev.rcu.spring.actuate;

import org.jspecify.annotations.NullMarked;
