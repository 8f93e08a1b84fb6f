/** A service that quotes shipping prices, and is reconfigured while it runs. */
@NullMarked
package dev.rcu.sample;

import org.jspecify.annotations.NullMarked;
