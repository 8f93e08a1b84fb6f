/** Internal: makes each RabbitMQ delivery a section, and moves traffic to a rebuilt connection factory. */
@NullMarked
package dev.rcu.spring.integration.rabbit;

import org.jspecify.annotations.NullMarked;
