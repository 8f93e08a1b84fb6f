/** Internal: what a protected DataSource needs beyond other beans. */
@NullMarked
package dev.rcu.spring.integration.jdbc;

import org.jspecify.annotations.NullMarked;
