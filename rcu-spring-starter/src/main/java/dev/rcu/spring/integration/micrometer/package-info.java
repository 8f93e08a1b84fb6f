/** Internal: the meters that protected beans register, made to show the live instance. */
@NullMarked
package dev.rcu.spring.integration.micrometer;

import org.jspecify.annotations.NullMarked;
