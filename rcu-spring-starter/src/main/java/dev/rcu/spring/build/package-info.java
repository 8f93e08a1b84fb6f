/** Internal: makes instances through Spring's own bean creation. */
@NullMarked
package dev.rcu.spring.build;

import org.jspecify.annotations.NullMarked;
