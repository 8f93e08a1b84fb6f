/** Internal: generates the classes that stand in for protected beans. */
@NullMarked
package dev.rcu.spring.proxy;

import org.jspecify.annotations.NullMarked;
