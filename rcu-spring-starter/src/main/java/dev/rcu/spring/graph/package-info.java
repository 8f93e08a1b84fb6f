/** Internal: which beans are protected, and who read what. */
@NullMarked
package dev.rcu.spring.graph;

import org.jspecify.annotations.NullMarked;
