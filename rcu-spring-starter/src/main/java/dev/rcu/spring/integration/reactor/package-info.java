/** Internal: sections that follow Reactor's pipelines and WebFlux's requests from thread to thread. */
@NullMarked
package dev.rcu.spring.integration.reactor;

import org.jspecify.annotations.NullMarked;
