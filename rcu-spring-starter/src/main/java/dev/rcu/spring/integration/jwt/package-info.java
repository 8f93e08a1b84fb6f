/** Internal: Spring Security's JWT decoders. */
@NullMarked
package dev.rcu.spring.integration.jwt;

import org.jspecify.annotations.NullMarked;
