/** Spring Cloud's refresh and {@code @RefreshScope}, where the application has them. */
@NullMarked
package dev.rcu.spring.cloud;

import org.jspecify.annotations.NullMarked;
