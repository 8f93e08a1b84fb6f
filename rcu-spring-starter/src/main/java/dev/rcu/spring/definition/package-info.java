/** Internal: finds the protected bean definitions, and gives each its holder. */
@NullMarked
package dev.rcu.spring.definition;

import org.jspecify.annotations.NullMarked;
