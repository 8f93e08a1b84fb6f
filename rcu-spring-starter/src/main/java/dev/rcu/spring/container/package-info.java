/** Internal: makes Spring's scheduling and listeners follow the current instance. */
@NullMarked
package dev.rcu.spring.container;

import org.jspecify.annotations.NullMarked;
