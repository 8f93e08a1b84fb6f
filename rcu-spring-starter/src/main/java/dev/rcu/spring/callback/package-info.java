/** Internal: the ways in which Spring calls or keeps a bean, made to follow the current instance. */
@NullMarked
package dev.rcu.spring.callback;

import org.jspecify.annotations.NullMarked;
