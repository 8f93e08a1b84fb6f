/** Internal: Boot's SSL bundles, for the protected beans that are built from one. */
@NullMarked
package dev.rcu.spring.integration.ssl;

import org.jspecify.annotations.NullMarked;
