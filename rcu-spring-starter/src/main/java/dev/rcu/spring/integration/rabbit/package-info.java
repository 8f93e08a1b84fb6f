/** Internal: makes each RabbitMQ delivery a section. */
@NullMarked
package dev.rcu.spring.integration.rabbit;

import org.jspecify.annotations.NullMarked;
