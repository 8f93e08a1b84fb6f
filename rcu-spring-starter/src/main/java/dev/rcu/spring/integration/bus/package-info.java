/** Spring Cloud Bus: one instance's rollback stops that change on the others. Internal. */
@NullMarked
package dev.rcu.spring.integration.bus;

import org.jspecify.annotations.NullMarked;
