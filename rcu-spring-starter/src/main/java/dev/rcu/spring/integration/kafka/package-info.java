/** Internal: moves producers, listener containers and the admin to rebuilt Kafka factories. */
@NullMarked
package dev.rcu.spring.integration.kafka;

import org.jspecify.annotations.NullMarked;
