/** Internal: makes requests and methods read sections. */
@NullMarked
package dev.rcu.spring.reader;

import org.jspecify.annotations.NullMarked;
