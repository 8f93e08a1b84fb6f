/** Internal: keeps Vault's leases for as long as a generation uses them, and replaces them before they end. */
@NullMarked
package dev.rcu.spring.integration.vault;

import org.jspecify.annotations.NullMarked;
