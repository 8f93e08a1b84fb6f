/** Internal: what Spring's HTTP clients need when they are protected. */
@NullMarked
package dev.rcu.spring.integration.http;

import org.jspecify.annotations.NullMarked;
