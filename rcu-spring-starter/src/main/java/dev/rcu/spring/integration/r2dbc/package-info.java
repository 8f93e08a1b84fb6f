/** R2DBC connection factories and pools. */
@NullMarked
package dev.rcu.spring.integration.r2dbc;

import org.jspecify.annotations.NullMarked;
