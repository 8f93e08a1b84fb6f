/** Internal: makes each servlet request a section. */
@NullMarked
package dev.rcu.spring.integration.servlet;

import org.jspecify.annotations.NullMarked;
